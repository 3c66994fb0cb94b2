core_sources += files(
  'musicxml-notes.c',
  'musicxml.c',
)
