gtk_deps += dependency('md4c', include_type: 'system')
app_sources += files(
  'help-window.c',
  'markdown-page.c',
)
templates += 'help-window.ui'
