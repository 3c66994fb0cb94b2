unit_tests += {'app/harmony': [
  'harmony-views',
]}
