unit_tests += {'music': [
  'beat-edits',
  'chord',
  'edits',
  'guitar',
  'history',
  'ideas',
  'instrument',
  'take',
]}
subdir('loop')
