unit_tests += {'app/tuner': [
  'tuner-window',
]}
