unit_tests += {'formats/audio': [
  'audio-reader',
  'audio-signal',
  'recording',
  'wav',
]}
