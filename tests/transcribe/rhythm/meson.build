unit_tests += {'transcribe/rhythm': [
  'beats',
  'drums',
  'ideas',
]}
