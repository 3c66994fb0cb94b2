core_sources += files(
  'tuner-peaks.c',
  'tuner-series.c',
  'tuner-strum.c',
  'tuner.c',
)
