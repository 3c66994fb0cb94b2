unit_tests += {'app/transport': [
  'metronome-panel',
]}
