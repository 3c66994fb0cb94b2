core_sources += files(
  'demo-riff.c',
  'plucked-string.c',
  'synth.c',
)
