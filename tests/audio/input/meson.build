unit_tests += {'audio/input': [
  'beats',
  'crash',
  'engine',
  'input-meter',
  'long-take',
]}
