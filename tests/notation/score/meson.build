unit_tests += {'notation/score': [
  'diagrams',
  'passes',
  'score',
  'sections',
]}
