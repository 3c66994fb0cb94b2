unit_tests += {'app/guitars': [
  'guitars',
]}
