app_sources += files(
  'banner.c',
  'dock.c',
  'instrument-group.c',
  'labels.c',
  'level-meter.c',
  'menus.c',
  'message-dialog.c',
  'paint.c',
  'properties.c',
  'width-bin.c',
)
templates += [
  'banner.ui',
  'instrument-group.ui',
]
