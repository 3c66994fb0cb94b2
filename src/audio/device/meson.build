core_sources += files(
  'clock.c',
  'host.c',
  'jack-guard.c',
  'mailbox.c',
  'ring.c',
  'simulated-input.c',
  'stderr-silencer.c',
  'stream.c',
)
