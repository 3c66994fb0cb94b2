unit_tests += {'audio/midi': [
  'midi-voices',
  'pedals',
]}
