unit_tests += {'music/loop': [
  'loop',
]}
