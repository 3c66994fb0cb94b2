subdir('network')
subdir('tuner')

unit_tests += {'dsp': [
  'click',
  'float-layers',
  'resampler',
  'signal',
]}
