core_sources += files(
  'deleting.c',
  'library.c',
  'new-takes.c',
  'take-folder.c',
  'titles.c',
)
