app_sources += files(
  'fretboard-click.c',
  'fretboard-marks.c',
  'fretboard-moves.c',
  'fretboard-neck.c',
  'fretboard-picture.c',
  'fretboard.c',
)
