unit_tests += {'app/fretboard': [
  'fretboard-moves',
]}
