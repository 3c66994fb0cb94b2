unit_tests += {'library': [
  'library',
]}
