core_sources += files(
  'clock.c',
  'devices.c',
  'host.c',
  'jack-guard.c',
  'mailbox.c',
  'ring.c',
  'server-stream.c',
  'server-watch.c',
  'server.c',
  'simulated-input.c',
  'stderr-silencer.c',
  'stream.c',
)
