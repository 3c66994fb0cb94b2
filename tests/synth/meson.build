unit_tests += {'synth': [
  'demo-riff',
  'plucked-string',
  'synth',
]}
