unit_tests += {'app/score': [
  'score-view',
]}
