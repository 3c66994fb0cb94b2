core_sources += files(
  'kernels-arm.c',
  'kernels-x86.c',
  'kernels.c',
  'layer.c',
  'network-file.c',
  'network.c',
  'spectra.c',
)
