core_sources += files(
  'gp-cursor.c',
  'gp-import.c',
  'gp-voices.c',
  'gp5-beats.c',
  'gp5-fields.c',
  'gp5.c',
)
