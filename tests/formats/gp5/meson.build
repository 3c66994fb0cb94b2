unit_tests += {'formats/gp5': [
  'gp-import',
]}
