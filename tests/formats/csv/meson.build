unit_tests += {'formats/csv': [
  'csv',
]}
