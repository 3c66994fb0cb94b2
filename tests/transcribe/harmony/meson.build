unit_tests += {'transcribe/harmony': [
  'chords',
]}
