app_sources += files(
  'deleted-window.c',
  'sidebar.c',
  'take-row.c',
  'take-search.c',
)
templates += [
  'deleted-window.ui',
  'sidebar.ui',
  'take-row.ui',
]
