core_sources += files(
  'guitar-file.c',
  'guitar-store.c',
)
