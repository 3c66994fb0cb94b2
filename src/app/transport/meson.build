app_sources += files(
  'along-bar.c',
  'along-parts.c',
  'along-popover.c',
  'metronome-beat.c',
  'metronome-panel.c',
  'playback-bar.c',
  'playback-control.c',
)
templates += [
  'along-bar.ui',
  'along-popover.ui',
  'metronome-panel.ui',
  'playback-bar.ui',
]
