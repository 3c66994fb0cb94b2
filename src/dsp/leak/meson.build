core_sources += files(
  'leak-canceller.c',
  'leak-filter.c',
  'leak-finder.c',
  'leak-follower.c',
  'leak-gate.c',
  'leak-path.c',
  'leak-removal.c',
)
