core_sources += files(
  'take-file-ideas.c',
  'take-file-listing.c',
  'take-file-read.c',
  'take-file-write.c',
)
