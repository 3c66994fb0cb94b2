unit_tests += {'music': [
  'beat-edits',
  'chord',
  'edits',
  'guitar',
  'history',
  'instrument',
  'take',
]}
