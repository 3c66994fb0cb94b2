app_sources += files(
  'row-picture.c',
  'score-source.c',
  'score-view-input.c',
  'score-view-paint.c',
  'score-view-scroll.c',
  'score-view.c',
)
