unit_tests += {'dsp/network': [
  'kernels',
  'network',
  'network-file',
  'spectra',
]}
