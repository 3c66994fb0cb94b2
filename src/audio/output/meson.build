core_sources += files(
  'metronome.c',
  'mixer.c',
  'playback.c',
  'player.c',
  'read-ahead.c',
  'recording-reader.c',
  'stretcher.c',
)
