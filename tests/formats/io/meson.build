unit_tests += {'formats/io': [
  'output',
]}
