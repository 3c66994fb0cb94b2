executable('fingering-features', 'features.c', dependencies: core_dep, build_by_default: false)
executable('fingering-measure', 'measure.c', dependencies: core_dep, build_by_default: false)
