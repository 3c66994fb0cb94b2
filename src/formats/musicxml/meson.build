core_sources += files(
  'musicxml-directions.c',
  'musicxml-harmony.c',
  'musicxml-import.c',
  'musicxml-notes.c',
  'musicxml-read-notes.c',
  'musicxml-read-signs.c',
  'musicxml.c',
  'mxl-import.c',
)
