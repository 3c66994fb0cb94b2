list_here = [list_files[0], meson.current_source_dir()]
# Pulls in support/thread-sanitizer.c, which shows GLib's locks to ThreadSanitizer.
support_args = get_option('b_sanitize').contains('thread') ? ['-Wl,--undefined=g_mutex_lock'] : []
support_dep = declare_dependency(include_directories: '.', link_args: support_args,
  link_with: static_library('rs-support', run_command(list_here, 'support/*.c', check: true).stdout().split(),
    include_directories: src_include, dependencies: core_deps))

test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'GSETTINGS_SCHEMA_DIR': meson.project_build_root() / 'data',
  'LC_ALL': 'C.UTF-8',
})
threaded_tests = ['audio-devices', 'audio-engine', 'audio-playback', 'audio-ring', 'transcribe-second-pass']
foreach source : run_command(list_here, '*/test-*.c', check: true).stdout().split()
  folder = source.split('/')[0]
  name = folder + '-' + fs.stem(source).replace('test-', '')
  test(name, executable(name, source, dependencies: [support_dep, folder == 'app' ? app_dep : core_dep]),
    suite: name in threaded_tests ? [folder, 'threads'] : folder, env: test_env, protocol: 'tap', timeout: 300)
endforeach

if get_option('fuzz')
  fuzzers = []
  foreach name : ['csv', 'midi', 'names', 'take', 'weights']
    fuzzers += executable('fuzz-' + name, 'fuzz/fuzz-@0@.c'.format(name), dependencies: core_dep,
      link_args: '-fsanitize=fuzzer')
  endforeach
  alias_target('fuzzers', fuzzers)
endif
