app_sources += files(
  'export-window.c',
  'export.c',
  'passage.c',
)
templates += [
  'export-window.ui',
]
