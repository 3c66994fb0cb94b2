unit_tests += {'transcribe/timbre': [
  'stiffness-meter',
]}
