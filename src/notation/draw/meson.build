core_sources += files(
  'drawing.c',
  'glyphs.c',
  'lettering.c',
  'paint.c',
)
