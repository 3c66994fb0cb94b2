core_sources += files(
  'accents.c',
  'bar-finder.c',
  'beat-tracker.c',
  'beats.c',
  'ideas.c',
  'pulse.c',
  'tempo-curves.c',
)
