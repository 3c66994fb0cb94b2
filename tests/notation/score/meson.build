unit_tests += {'notation/score': [
  'diagrams',
  'score',
  'sections',
]}
