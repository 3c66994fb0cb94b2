core_sources += files(
  'detector.c',
  'echo.c',
  'note-decoder.c',
  'quiet.c',
  'reference.c',
  'second-pass.c',
  'survey.c',
)
