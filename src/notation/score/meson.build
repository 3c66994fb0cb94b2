core_sources += files(
  'feel.c',
  'note-values.c',
  'quantise.c',
  'score-chords.c',
  'score-folds.c',
  'score-hash.c',
  'score-marks.c',
  'score.c',
  'spelling.c',
)
