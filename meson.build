project('riffscribe', 'c',
  version: '0.1.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu17', 'warning_level=2', 'buildtype=release'],
)

app_id = 'io.github.riffscribe.Riffscribe'
cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')

add_project_arguments(
  cc.get_supported_arguments(
    '-Wno-unused-parameter', # GLib's callbacks have fixed signatures
    '-Wno-missing-field-initializers',
    '-Wformat=2',
    '-Wshadow',
    '-Wmissing-prototypes',
    '-Wstrict-prototypes',
    '-Wvla',
    '-fno-math-errno',
  ),
  '-D_GNU_SOURCE',
  # Newer libraries then warn of calls that the oldest lack, and not of what they have deprecated.
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  '-DG_LOG_DOMAIN="riffscribe"',
  '-DGETTEXT_PACKAGE="riffscribe"',
  language: 'c',
)

if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

base_deps = [
  cc.find_library('m', required: false),
  dependency('threads'),
  dependency('gio-2.0', version: '>= 2.74', include_type: 'system'),
]
core_deps = base_deps
foreach name : ['fftw3f', 'soxr', 'sndfile', 'json-glib-1.0', 'pangocairo', 'cairo-ft', 'fontconfig',
                'gstreamer-app-1.0', 'libmpg123', 'portaudio-2.0', 'alsa', 'jack', 'rtmidi', 'rubberband',
                'flac', 'expat', 'libarchive', 'libpulse', 'libpulse-mainloop-glib']
  core_deps += dependency(name, include_type: 'system')
endforeach
gtk_deps = [
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
]

subdir('po')
subdir('data')
subdir('src')
alias_target('program', riffscribe, schemas, catalogues)

if get_option('development')
  subdir('tests')
  subdir('tools')
endif

gnome.post_install(glib_compile_schemas: true)
