executable('rhythm-report', 'report.c', dependencies: core_dep)
