core_sources += files(
  'kernels-x86.c',
  'kernels.c',
  'network-file.c',
  'network.c',
  'spectra.c',
)
