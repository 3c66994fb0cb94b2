core_sources += files(
  'fingering-features.c',
  'fingering-live.c',
  'fingering-network.c',
  'fingering-search.c',
  'fingering-steps.c',
  'fingering-stiffness.c',
  'fingering.c',
  'timbre.c',
)
