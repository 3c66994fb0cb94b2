core_sources += files(
  'take-file-read.c',
  'take-file-write.c',
)
