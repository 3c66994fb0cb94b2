unit_tests += {'audio/device': [
  'clock',
  'devices',
  'ring',
  'stderr-silencer',
]}
