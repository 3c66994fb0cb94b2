subdir('network')
subdir('tuner')

unit_tests += {'dsp': [
  'click',
  'float-layers',
  'peaks',
  'resampler',
  'signal',
]}
