subdir('audio')
subdir('csv')
subdir('gp5')
subdir('guitar')
subdir('io')
subdir('midi')
subdir('musicxml')
subdir('pages')
subdir('sheet')
subdir('take')

core_sources += files(
  'formats.c',
  'import.c',
)
