executable('junction-features', 'features.c', dependencies: core_dep)
executable('technique-cues', 'cues.c', dependencies: core_dep)
executable('technique-notes', 'notes.c', dependencies: core_dep)
