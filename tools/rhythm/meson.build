executable('rhythm-report', 'report.c', dependencies: core_dep, build_by_default: false)
