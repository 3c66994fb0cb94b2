unit_tests += {'music': [
  'beat-edits',
  'chord',
  'edits',
  'history',
  'instrument',
  'take',
]}
