core_sources += files(
  'input.c',
  'json-fields.c',
  'output.c',
  'table.c',
  'xml.c',
)
