core_sources += files(
  'partial-fit.c',
  'partial-series.c',
  'partial-votes.c',
  'stiffness-cues.c',
  'stiffness-meter.c',
  'stiffness-network.c',
  'stiffness.c',
  'timbre.c',
)
