subdir('corrections')
subdir('editor')
subdir('export')
subdir('fretboard')
subdir('harmony')
subdir('help')
subdir('library')
subdir('model')
subdir('recording')
subdir('score')
subdir('transport')
subdir('tuner')
subdir('waveform')
subdir('widgets')
subdir('window')

app_sources += files(
  'application.c',
)
