unit_tests += {'formats/take': [
  'take-file',
]}
