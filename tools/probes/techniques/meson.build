executable('junction-features', 'features.c', dependencies: core_dep)
executable('muting-cues', 'muting.c', dependencies: core_dep)
executable('technique-notes', 'notes.c', dependencies: core_dep)
