core_sources += files(
  'metronome.c',
  'mixer.c',
  'playback.c',
  'player.c',
  'recording-reader.c',
  'stretcher.c',
)
