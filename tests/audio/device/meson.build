unit_tests += {'audio/device': [
  'clock',
  'devices',
  'names',
  'ring',
  'stderr-silencer',
]}
