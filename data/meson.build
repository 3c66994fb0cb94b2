# The music font is compiled in, so that the program has it wherever it is installed.
font_folders = [get_option('font_dir')]
if get_option('font_dir') == ''
  font_folders = run_command('sh', '-c',
    'ls -d /usr/share/lilypond/*/fonts/otf /usr/share/fonts/lilypond* /usr/local/share/lilypond/*/fonts/otf',
    check: false).stdout().split()
  assert(font_folders.length() > 0, 'Install LilyPond\'s fonts, or set font_dir to the folder of emmentaler-20.otf')
endif
resource_lines = ['<file alias="fonts/emmentaler-20.otf">emmentaler-20.otf</file>']
foreach path : run_command(list_files, 'data/models/*.bin', check: true).stdout().split()
  resource_lines += '<file alias="@0@">@1@</file>'.format(path.replace('data/', ''), path)
endforeach
core_resources = gnome.compile_resources('core-resources',
  configure_file(input: 'resources.xml.in', output: 'core.gresource.xml',
                 configuration: {'FILES': '\n'.join(resource_lines)}),
  source_dir: [meson.project_source_root()] + font_folders, c_name: 'rs_core')

resource_lines = ['<file alias="icons/scalable/apps/@0@.svg">data/icons/hicolor/scalable/apps/@0@.svg</file>'.format(app_id)]
foreach path : run_command(list_files, 'ui/*.ui', 'data/*.css', 'data/icons/scalable/actions/*.svg', check: true).stdout().split()
  resource_lines += '<file alias="@0@">@1@</file>'.format(path.replace('data/', ''), path)
endforeach
app_resources = gnome.compile_resources('app-resources',
  configure_file(input: 'resources.xml.in', output: 'app.gresource.xml',
                 configuration: {'FILES': '\n'.join(resource_lines)}),
  source_dir: meson.project_source_root(), c_name: 'rs_app')

schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')

datadir = get_option('datadir')
install_data(app_id + '.gschema.xml', install_dir: datadir / 'glib-2.0/schemas')
install_subdir('icons/hicolor', install_dir: datadir / 'icons')
install_man('riffscribe.1')
install_data('riffscribe.bash', rename: 'riffscribe', install_dir: datadir / 'bash-completion/completions')
i18n.merge_file(input: app_id + '.desktop.in', output: app_id + '.desktop', type: 'desktop',
  po_dir: '../po', install: true, install_dir: datadir / 'applications')
i18n.merge_file(input: app_id + '.metainfo.xml.in', output: app_id + '.metainfo.xml',
  po_dir: '../po', install: true, install_dir: datadir / 'metainfo')
