unit_tests += {'formats/io': [
  'output',
  'text-encoding',
]}
