app_sources += files(
  'fretboard-click.c',
  'fretboard-marks.c',
  'fretboard-neck.c',
  'fretboard.c',
)
