core_sources += files(
  'loop.c',
  'whole-bars.c',
)
