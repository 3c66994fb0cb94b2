unit_tests += {'transcribe/fingering': [
  'fingering',
]}
