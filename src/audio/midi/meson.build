core_sources += files(
  'midi-in.c',
  'midi-out.c',
  'midi-systems.c',
  'midi-voices.c',
  'pedals.c',
)
