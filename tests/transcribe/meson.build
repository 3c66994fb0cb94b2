subdir('fingering')
subdir('harmony')
subdir('notes')
subdir('rhythm')
subdir('techniques')
subdir('tuning')

unit_tests += {'transcribe': [
  'transcriber',
]}
