subdir('leak')
subdir('network')
subdir('tuner')

core_sources += files(
  'chroma.c',
  'click.c',
  'fft.c',
  'float-layers.c',
  'job.c',
  'note-spectrum.c',
  'peaks.c',
  'resampler.c',
  'signal.c',
)
