core_sources += files(
  'capture.c',
  'engine.c',
  'input-meter.c',
  'message.c',
  'recent-audio.c',
  'recorder.c',
  'worker.c',
)
