executable('rhythm-features', 'features.c', 'notes-file.c', dependencies: core_dep)
executable('rhythm-report', 'report.c', 'notes-file.c', dependencies: core_dep)
