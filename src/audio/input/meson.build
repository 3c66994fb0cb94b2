core_sources += files(
  'capture.c',
  'engine.c',
  'guitar-finder.c',
  'input-meter.c',
  'message.c',
  'recent-audio.c',
  'recorder.c',
  'take-recorder.c',
  'worker.c',
)
