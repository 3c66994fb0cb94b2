unit_tests += {'app/editor': [
  'editor',
]}
