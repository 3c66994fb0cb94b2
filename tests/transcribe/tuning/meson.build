unit_tests += {'transcribe/tuning': [
  'tuning-finder',
]}
