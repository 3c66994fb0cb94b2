unit_tests += {'app/corrections': [
  'slow-edits',
]}
