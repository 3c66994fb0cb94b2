core_sources += files(
  'performance.c',
  'repeats.c',
  'sections.c',
  'sheet-play.c',
  'sheet.c',
  'tempo-map.c',
  'tracks.c',
)
