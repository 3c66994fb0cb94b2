app_sources += files(
  'editor-actions.c',
  'editor-menu.c',
  'editor.c',
)
