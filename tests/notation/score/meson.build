unit_tests += {'notation/score': [
  'score',
]}
