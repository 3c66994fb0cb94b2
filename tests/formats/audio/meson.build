unit_tests += {'formats/audio': [
  'audio-reader',
  'audio-signal',
  'mixdown',
  'recorder',
  'recording',
  'wav',
]}
