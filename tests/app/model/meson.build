unit_tests += {'app/model': [
  'document',
]}
