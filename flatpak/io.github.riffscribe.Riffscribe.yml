id: io.github.riffscribe.Riffscribe
runtime: org.gnome.Platform
runtime-version: '51'
sdk: org.gnome.Sdk
command: riffscribe

# Files and printing go through portals, and nothing uses the network.
finish-args:
  - --socket=wayland
  - --socket=fallback-x11
  - --share=ipc
  - --device=dri
  - --socket=pulseaudio

cleanup:
  - /include
  - /lib/cmake
  - /lib/pkgconfig
  - /share/doc
  - /share/emmentaler
  - /share/rtmidi
  - '*.a'
  - '*.la'

# The runtime has FFTW, libsndfile, FLAC, mpg123, Expat, libarchive, JSON-GLib, GStreamer, libpulse,
# ALSA and JACK.
modules:
  - name: portaudio
    config-opts: [--disable-static, --without-oss, --without-jack]
    sources:
      - type: archive
        url: https://files.portaudio.com/archives/pa_stable_v190700_20210406.tgz
        sha256: 47efbf42c77c19a05d22e627d42873e991ec0c1357219c0d74ce6a2948cb2def

  - name: soxr
    buildsystem: cmake-ninja
    config-opts:
      - -DCMAKE_BUILD_TYPE=Release
      - -DCMAKE_POLICY_VERSION_MINIMUM=3.5
      - -DBUILD_TESTS=OFF
      - -DWITH_OPENMP=OFF
    sources:
      - type: archive
        url: https://downloads.sourceforge.net/project/soxr/soxr-0.1.3-Source.tar.xz
        sha256: b111c15fdc8c029989330ff559184198c161100a59312f5dc19ddeb9b5a15889

  - name: rtmidi
    buildsystem: cmake-ninja
    config-opts: [-DCMAKE_BUILD_TYPE=Release, -DCMAKE_INSTALL_LIBDIR=lib, -DRTMIDI_BUILD_TESTING=OFF]
    sources:
      - type: git
        url: https://github.com/thestk/rtmidi.git
        tag: 6.0.0
        commit: 1e5b49925aa60065db52de44c366d446a902547b

  - name: rubberband
    buildsystem: meson
    config-opts: [--libdir=lib, -Dauto_features=disabled]
    sources:
      - type: archive
        url: https://breakfastquay.com/files/releases/rubberband-3.1.2.tar.bz2
        sha256: dda7e257b14c59a1f59c5ccc4d6f19412039f77834275955aa0ff511779b98d2

  - name: md4c
    buildsystem: cmake-ninja
    config-opts: [-DCMAKE_BUILD_TYPE=Release, -DCMAKE_INSTALL_LIBDIR=lib, -DBUILD_MD2HTML_EXECUTABLE=OFF]
    sources:
      - type: archive
        url: https://github.com/mity/md4c/archive/refs/tags/release-0.5.2.tar.gz
        sha256: 55d0111d48fb11883aaee91465e642b8b640775a4d6993c2d0e7a8092758ef21

  # Building the font takes all of LilyPond and TeX, so it is copied here from Debian 12's
  # lilypond-fonts: see docs/manual/installing.md.
  - name: emmentaler
    buildsystem: simple
    build-commands:
      - install -Dm644 -t /app/share/emmentaler emmentaler-20.otf
    sources:
      - type: file
        path: emmentaler-20.otf
        sha256: 29b7051e5dc78925b4f7563c07787dc846b8114a115b9545fa4afb786d9409c0

  - name: riffscribe
    buildsystem: meson
    config-opts: [-Dfont_dir=/app/share/emmentaler, -Ddevelopment=false]
    sources:
      - type: dir
        path: ..
        skip: [build, build-check, .git, .flatpak-builder]
