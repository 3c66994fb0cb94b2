core_sources += files(
  'import.c',
  'library.c',
  'take-folder.c',
)
