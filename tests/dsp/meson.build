subdir('leak')
subdir('network')
subdir('tuner')

unit_tests += {'dsp': [
  'click',
  'fft',
  'float-layers',
  'peaks',
  'resampler',
  'signal',
]}
