configure_file(output: 'config.h', configuration: {
  'RS_APP_ID': '"@0@"'.format(app_id),
  'RS_RESOURCE_PATH': '"/@0@"'.format(app_id.replace('.', '/')),
  'RS_VERSION': '"@0@"'.format(meson.project_version()),
  'RS_LOCALE_DIR': '"@0@"'.format(get_option('prefix') / get_option('localedir')),
})
list_here = [list_files[0], meson.current_source_dir()]
src_include = include_directories('.')

core_sources = run_command(list_here, 'music/*.c', 'dsp/*.c', 'transcribe/*.c', 'notation/*.c',
  'formats/*.c', 'library/*.c', 'audio/*.c', 'cli/*.c', check: true).stdout().split()
core_lib = static_library('rs-core', core_sources, dependencies: core_deps)
core_dep = declare_dependency(link_with: core_lib, include_directories: src_include, dependencies: core_deps,
  link_whole: static_library('rs-core-resources', core_resources, dependencies: base_deps))

app_lib = static_library('rs-app', app_resources, run_command(list_here, 'app/*.c', check: true).stdout().split(),
  dependencies: [core_deps, gtk_deps])
app_dep = declare_dependency(link_whole: app_lib, dependencies: [core_dep, gtk_deps])

riffscribe = executable('riffscribe', 'main.c', dependencies: app_dep, install: true)
