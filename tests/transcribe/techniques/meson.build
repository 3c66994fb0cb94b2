unit_tests += {'transcribe/techniques': [
  'muting',
  'techniques',
]}
