configure_file(output: 'config.h', configuration: {
  'RS_APP_ID': '"@0@"'.format(app_id),
  'RS_RESOURCE_PATH': '"/@0@"'.format(app_id.replace('.', '/')),
  'RS_VERSION': '"@0@"'.format(meson.project_version()),
  'RS_LOCALE_DIR': '"@0@"'.format(get_option('prefix') / get_option('localedir')),
})
src_include = include_directories('.')

core_sources = []
app_sources = []
templates = [] # in ui/
layers = ['music', 'dsp', 'synth', 'transcribe', 'notation', 'formats', 'library', 'audio', 'cli', 'app']
foreach layer : layers
  subdir(layer)
endforeach

template_entries = ''
foreach template : templates
  template_entries += f'<file>ui/@template@</file>'
endforeach
app_resources = gnome.compile_resources('app-resources',
  configure_file(input: '../data/app.gresource.xml.in', output: 'app.gresource.xml',
                 configuration: {'TEMPLATES': template_entries}),
  source_dir: [meson.project_source_root(), meson.project_source_root() / 'data'], c_name: 'rs_app')

# Resources register themselves and nothing calls them, so they are linked whole.
core_dep = declare_dependency(
  link_with: static_library('rs-core', core_sources, dependencies: core_deps),
  link_whole: static_library('rs-core-resources', core_resources, dependencies: base_deps),
  include_directories: src_include,
  dependencies: core_deps,
)
app_dep = declare_dependency(
  link_whole: static_library('rs-app', app_sources, app_resources, dependencies: [core_deps, gtk_deps]),
  dependencies: [core_dep, gtk_deps],
)

riffscribe = executable('riffscribe', 'main.c', dependencies: app_dep, install: true)
