unit_tests += {'transcribe/rhythm': [
  'beats',
  'ideas',
]}
