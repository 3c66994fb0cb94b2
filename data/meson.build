font_folders = run_command('sh', '-c', 'ls -d /usr/share/lilypond/*/fonts/otf', check: true).stdout().split()
resource_lines = ['<file alias="fonts/emmentaler-20.otf">emmentaler-20.otf</file>']
foreach path : run_command(list_files, 'data/models/*.bin', check: true).stdout().split()
  resource_lines += '<file alias="@0@">@1@</file>'.format(path.replace('data/', ''), path)
endforeach
core_resources = gnome.compile_resources('core-resources',
  configure_file(input: 'resources.xml.in', output: 'core.gresource.xml',
                 configuration: {'FILES': '\n'.join(resource_lines)}),
  source_dir: [meson.project_source_root()] + font_folders, c_name: 'rs_core')

resource_lines = []
foreach path : run_command(list_files, 'ui/*.ui', 'data/*.css', 'data/icons/scalable/actions/*.svg', check: true).stdout().split()
  resource_lines += '<file alias="@0@">@1@</file>'.format(path.replace('data/', ''), path)
endforeach
app_resources = gnome.compile_resources('app-resources',
  configure_file(input: 'resources.xml.in', output: 'app.gresource.xml',
                 configuration: {'FILES': '\n'.join(resource_lines)}),
  source_dir: meson.project_source_root(), c_name: 'rs_app')

schemas = fs.exists(app_id + '.gschema.xml') ? gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml') : []
