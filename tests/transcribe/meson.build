subdir('fingering')
subdir('harmony')
subdir('notes')
subdir('rhythm')
subdir('techniques')
subdir('timbre')
subdir('tuning')

unit_tests += {'transcribe': [
  'transcriber',
]}
