core_sources += files(
  'chord-evidence.c',
  'chord-follow.c',
  'chord-namer.c',
  'chord-path.c',
  'chord-slices.c',
  'chord-tally.c',
  'chords.c',
  'key-finder.c',
)
