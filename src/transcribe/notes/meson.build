core_sources += files(
  'candidate.c',
  'detector.c',
  'echo.c',
  'note-decoder.c',
  'quiet.c',
  'reference.c',
  'review-network.c',
  'review.c',
  'second-pass.c',
  'survey.c',
)
