app_sources += files(
  'metronome-beat.c',
  'metronome-panel.c',
  'playback-bar.c',
  'playback-control.c',
)
templates += [
  'metronome-panel.ui',
  'playback-bar.ui',
]
