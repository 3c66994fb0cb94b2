subdir('fingering')
subdir('harmony')
subdir('notes')
subdir('rhythm')
subdir('techniques')

unit_tests += {'transcribe': [
  'transcriber',
]}
