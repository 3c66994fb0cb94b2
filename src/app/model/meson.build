app_sources += files(
  'background.c',
  'document-discard.c',
  'document-edits.c',
  'document-selection.c',
  'document.c',
  'importer.c',
  'library-task.c',
  'open-take.c',
  'settings.c',
  'take-item.c',
  'take-list.c',
  'workspace.c',
)
