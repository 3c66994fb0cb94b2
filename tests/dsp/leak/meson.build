unit_tests += {'dsp/leak': [
  'leak',
]}
