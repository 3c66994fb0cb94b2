unit_tests += {'audio/input': [
  'beats',
  'channels',
  'crash',
  'engine',
  'input-meter',
  'long-take',
  'recorder',
]}
