unit_tests += {'formats/musicxml': [
  'musicxml-import',
]}
