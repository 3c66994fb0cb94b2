unit_tests += {'formats/midi': [
  'midi-import',
  'midi-parts',
]}
