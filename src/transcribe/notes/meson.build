core_sources += files(
  'detector.c',
  'note-decoder.c',
  'reference.c',
  'second-pass.c',
)
