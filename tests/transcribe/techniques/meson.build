unit_tests += {'transcribe/techniques': [
  'harmonics',
  'muting',
  'techniques',
]}
