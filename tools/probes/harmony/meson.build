executable('chroma-features', 'features.c', dependencies: core_dep)
