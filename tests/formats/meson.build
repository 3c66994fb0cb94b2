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

unit_tests += {'formats': [
  'import',
  'writers',
]}
