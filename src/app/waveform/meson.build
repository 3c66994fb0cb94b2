app_sources += files(
  'waveform-audio.c',
  'waveform-picture.c',
  'waveform-pointer.c',
  'waveform.c',
)
templates += [
  'waveform.ui',
]
