core_sources += files(
  'contour.c',
  'technique-follower.c',
  'techniques-junction.c',
  'techniques-network.c',
  'techniques-shape.c',
  'techniques-tremolo.c',
  'techniques-voices.c',
  'techniques.c',
)
