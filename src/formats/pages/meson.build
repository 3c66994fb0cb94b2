core_sources += files(
  'page-stamp.c',
  'pages.c',
  'text.c',
)
