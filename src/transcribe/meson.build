subdir('fingering')
subdir('harmony')
subdir('notes')
subdir('rhythm')
subdir('techniques')
subdir('timbre')
subdir('tuning')

core_sources += files(
  'analysis.c',
  'event.c',
  'transcriber.c',
)
