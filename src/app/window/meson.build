app_sources += files(
  'big-sign.c',
  'dialogs.c',
  'preferences.c',
  'print.c',
  'rhythm-popover.c',
  'take-bar.c',
  'take-view.c',
  'window-actions.c',
  'window-files.c',
  'window-screen.c',
  'window-status.c',
  'window-takes.c',
  'window.c',
)
templates += [
  'about.ui',
  'preferences.ui',
  'rhythm-popover.ui',
  'shortcuts.ui',
  'take-bar.ui',
  'take-view.ui',
  'window.ui',
]
