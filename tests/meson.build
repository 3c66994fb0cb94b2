# Each folder lists its programs, made from test-NAME.c. The whole-program tests are in system/.
unit_tests = {}
foreach layer : layers
  if import('fs').is_dir(layer)
    subdir(layer)
  endif
endforeach

# These also run under ThreadSanitizer.
threaded_tests = ['audio-device-devices', 'audio-device-ring', 'audio-input-engine',
                  'audio-input-play-along', 'audio-output-playback', 'audio-output-player',
                  'formats-audio-audio-signal', 'transcribe-notes-detector']

support_sources = files(
  'support/busy-take.c',
  'support/collisions.c',
  'support/live-session.c',
  'support/partial.c',
  'support/render.c',
  'support/scratch.c',
  'support/sound-server.c',
  'support/stage.c',
  'support/takes.c',
  'support/thread-sanitizer.c',
)
# Pulls in support/thread-sanitizer.c, which shows GLib's locks to ThreadSanitizer.
support_args = get_option('b_sanitize').contains('thread') ? ['-Wl,--undefined=g_mutex_lock'] : []
support_dep = declare_dependency(
  include_directories: '.',
  link_args: support_args,
  link_with: static_library('rs-support', support_sources, include_directories: src_include,
                            dependencies: core_deps),
)

test_env = environment({
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'GSETTINGS_SCHEMA_DIR': meson.project_build_root() / 'data',
  'LC_ALL': 'C.UTF-8',
  # Software OpenGL compiles code as it runs, which deadlocks with AddressSanitizer's unwinder.
  'GSK_RENDERER': 'cairo',
  'GDK_DEBUG': 'gl-disable',
  'GTK_A11Y': 'none',
})
foreach folder, names : unit_tests
  foreach name : names
    layer = folder.split('/')[0]
    id = folder.replace('/', '-') + '-' + name
    test(id,
      executable(id, f'@folder@/test-@name@.c',
                 dependencies: [support_dep, layer == 'app' ? app_dep : core_dep]),
      suite: id in threaded_tests ? [layer, 'threads'] : layer,
      env: test_env,
      # The window tests share a screen, and with it the clipboard and the keyboard's focus.
      is_parallel: layer != 'app',
      protocol: 'tap',
      timeout: 300,
    )
  endforeach
endforeach

if get_option('fuzz')
  fuzzers = []
  foreach name : ['csv', 'guitar-pro', 'midi', 'musicxml', 'names', 'take', 'weights']
    fuzzers += executable(f'fuzz-@name@', f'fuzz/fuzz-@name@.c', dependencies: core_dep,
                          link_args: '-fsanitize=fuzzer')
  endforeach
  alias_target('fuzzers', fuzzers)
endif
