app_sources += files(
  'chord-display.c',
  'chord-label.c',
  'chord-popover.c',
  'spectrum-picture.c',
  'spectrum-view.c',
)
templates += [
  'chord-display.ui',
  'chord-popover.ui',
]
