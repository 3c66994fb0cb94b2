core_sources += files(
  'analyse.c',
  'command.c',
  'devices.c',
  'export.c',
  'learn.c',
  'options.c',
  'over.c',
  'record.c',
  'terminal.c',
  'transcribe.c',
  'tune.c',
  'tuning.c',
)
