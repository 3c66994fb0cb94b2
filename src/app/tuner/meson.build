app_sources += files(
  'tuner-face.c',
  'tuner-listener.c',
  'tuner-window.c',
)
templates += [
  'tuner-window.ui',
]
