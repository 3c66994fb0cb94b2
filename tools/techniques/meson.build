executable('junction-features', 'features.c', dependencies: core_dep, build_by_default: false)
executable('technique-notes', 'notes.c', dependencies: core_dep, build_by_default: false)
