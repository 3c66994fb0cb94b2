core_sources += files(
  'loop-pass.c',
  'looper.c',
  'metronome.c',
  'mixer.c',
  'playback.c',
  'player.c',
  'read-ahead.c',
  'stretcher.c',
)
