subdir('fingering')
subdir('harmony')
subdir('notes')
subdir('rhythm')
subdir('techniques')

core_sources += files(
  'analysis.c',
  'event.c',
  'transcriber.c',
)
