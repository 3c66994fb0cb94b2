unit_tests += {'transcribe/notes': [
  'detector',
  'note-decoder',
  'reference',
]}
