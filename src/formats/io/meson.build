core_sources += files(
  'input.c',
  'json-fields.c',
  'output.c',
  'reader.c',
  'table.c',
  'text-encoding.c',
  'xml-reader.c',
  'xml.c',
)
