unit_tests += {'formats/sheet': [
  'repeats',
]}
