unit_tests += {'notation/engrave': [
  'layout',
]}
