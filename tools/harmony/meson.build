executable('chroma-features', 'features.c', dependencies: core_dep, build_by_default: false)
