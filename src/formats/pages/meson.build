core_sources += files(
  'pages.c',
  'text.c',
)
