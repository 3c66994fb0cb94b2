unit_tests += {'transcribe/fingering': [
  'fingering',
  'hands',
  'timbre',
]}
