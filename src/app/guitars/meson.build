app_sources += files(
  'guitar-learner.c',
  'guitars-window.c',
  'lesson-view.c',
)
templates += [
  'guitars-window.ui',
  'lesson-view.ui',
]
