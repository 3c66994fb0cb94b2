app_sources += files(
  'editor-commands.c',
  'editor-description.c',
  'slow-edits.c',
)
