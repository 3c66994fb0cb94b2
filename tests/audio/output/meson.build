unit_tests += {'audio/output': [
  'playback',
  'player',
]}
