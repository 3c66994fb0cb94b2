unit_tests += {'formats/guitar': [
  'guitar-store',
]}
