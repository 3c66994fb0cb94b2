unit_tests += {'dsp/tuner': [
  'tuner',
]}
