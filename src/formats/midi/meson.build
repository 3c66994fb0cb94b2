core_sources += files(
  'midi-bars.c',
  'midi-bends.c',
  'midi-channels.c',
  'midi-events.c',
  'midi-import.c',
  'midi-notes.c',
  'midi-parts.c',
  'midi-strings.c',
  'midi-timeline.c',
  'midi.c',
)
