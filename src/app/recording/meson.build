app_sources += files(
  'input-button.c',
  'sound-choices.c',
  'studio.c',
  'take-maker.c',
)
templates += [
  'input-button.ui',
]
