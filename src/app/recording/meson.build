app_sources += files(
  'foot-switch-rows.c',
  'foot-switch.c',
  'input-button.c',
  'sound-choices.c',
  'sound-page.c',
  'studio.c',
  'take-maker.c',
)
templates += [
  'input-button.ui',
  'sound-page.ui',
]
