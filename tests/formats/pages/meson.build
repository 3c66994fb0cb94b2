unit_tests += {'formats/pages': [
  'pages',
]}
