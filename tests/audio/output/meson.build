unit_tests += {'audio/output': [
  'loop-pass',
  'playback',
  'player',
]}
