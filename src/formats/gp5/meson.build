core_sources += files(
  'gp5-beats.c',
  'gp5-fields.c',
  'gp5.c',
)
