executable('fingering-features', 'features.c', dependencies: core_dep)
executable('fingering-measure', 'measure.c', dependencies: core_dep)
executable('stiffness-cues', 'stiffness.c', dependencies: core_dep)
