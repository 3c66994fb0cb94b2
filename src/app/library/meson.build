app_sources += files(
  'sidebar.c',
  'take-row.c',
)
templates += [
  'sidebar.ui',
  'take-row.ui',
]
