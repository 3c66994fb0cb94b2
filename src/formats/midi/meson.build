core_sources += files(
  'midi-bends.c',
  'midi-channels.c',
  'midi-events.c',
  'midi-import.c',
  'midi.c',
  'tempo-map.c',
)
