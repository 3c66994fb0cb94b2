app_sources += files(
  'idea-block.c',
  'idea-heading.c',
  'idea-list.c',
  'idea-menu.c',
)
templates += [
  'idea-block.ui',
  'idea-list.ui',
]
