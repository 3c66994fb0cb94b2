unit_tests += {'transcribe/techniques': [
  'techniques',
]}
