core_sources += files(
  'midi-out.c',
  'midi-voices.c',
)
