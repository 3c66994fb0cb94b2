unit_tests += {'transcribe/notes': [
  'detector',
  'echo',
  'note-decoder',
  'quiet',
  'reference',
  'review',
]}
