core_sources += files(
  'band-meter.c',
  'contour.c',
  'dead-strokes.c',
  'muting.c',
  'technique-follower.c',
  'techniques-junction.c',
  'techniques-network.c',
  'techniques-shape.c',
  'techniques-tremolo.c',
  'techniques-voices.c',
  'techniques.c',
)
