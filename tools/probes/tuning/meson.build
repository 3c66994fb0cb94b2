executable('tuning-cues', 'cues.c', dependencies: core_dep)
