unit_tests += {'app/library': [
  'take-search',
]}
