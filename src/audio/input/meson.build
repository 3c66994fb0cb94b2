core_sources += files(
  'accompaniment.c',
  'backing-follower.c',
  'capture.c',
  'engine.c',
  'guitar-finder.c',
  'input-meter.c',
  'message.c',
  'recent-audio.c',
  'take-recorder.c',
  'worker.c',
)
