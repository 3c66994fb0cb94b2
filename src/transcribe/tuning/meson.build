core_sources += files(
  'tuning-cues.c',
  'tuning-finder.c',
)
