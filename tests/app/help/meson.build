unit_tests += {'app/help': [
  'markdown-page',
]}
