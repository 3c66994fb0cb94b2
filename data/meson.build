# The music font is compiled in, so that the program has it wherever it is installed.
font_folders = [get_option('font_dir')]
if get_option('font_dir') == ''
  font_folders = run_command('sh', '-c',
    'ls -d /usr/share/lilypond/*/fonts/otf /usr/share/fonts/lilypond* /usr/local/share/lilypond/*/fonts/otf',
    check: false).stdout().split()
  assert(font_folders.length() > 0, 'Install LilyPond\'s fonts, or set font_dir to the folder of emmentaler-20.otf')
endif
core_resources = gnome.compile_resources('core-resources', 'core.gresource.xml',
  source_dir: font_folders, c_name: 'rs_core')
schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')

datadir = get_option('datadir')
install_data(app_id + '.gschema.xml', install_dir: datadir / 'glib-2.0/schemas')
install_subdir('icons/hicolor', install_dir: datadir / 'icons')
# The Help window reads these pages: through the link when the program runs from the build folder.
install_subdir('../docs', install_dir: datadir / 'riffscribe')
run_command('ln', '-sfn', meson.project_source_root() / 'docs', meson.current_build_dir() / 'docs',
  check: true)
install_man('riffscribe.1')
install_data('riffscribe.bash', rename: 'riffscribe', install_dir: datadir / 'bash-completion/completions')
i18n.merge_file(input: app_id + '.desktop.in', output: app_id + '.desktop', type: 'desktop',
  po_dir: '../po', install: true, install_dir: datadir / 'applications')
i18n.merge_file(input: app_id + '.metainfo.xml.in', output: app_id + '.metainfo.xml',
  po_dir: '../po', install: true, install_dir: datadir / 'metainfo')
