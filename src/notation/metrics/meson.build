core_sources += files(
  'column.c',
  'engraver.c',
)
