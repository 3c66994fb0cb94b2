core_sources += files(
  'stray-ring.c',
  'tuning-cues.c',
  'tuning-finder.c',
)
