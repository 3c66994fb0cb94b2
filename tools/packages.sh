# shellcheck shell=bash
# SPDX-License-Identifier: GPL-3.0-or-later
# The Debian and Ubuntu packages that each job needs, and the code that installs them. Sourced.
# shellcheck disable=SC2034 # the lists are for the scripts that source this

# "a|b" is met by either package. If neither is there, the first that removes nothing is installed.
build_packages=(
  gcc libc6-dev meson ninja-build pkg-config gettext libxml2-utils libglib2.0-dev libgtk-4-dev
  libadwaita-1-dev libjson-glib-dev libfftw3-dev libsoxr-dev libsndfile1-dev libmpg123-dev
  libflac-dev portaudio19-dev libasound2-dev libpulse-dev 'libjack-jackd2-dev|libjack-dev'
  librtmidi-dev librubberband-dev libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  libexpat1-dev libarchive-dev libmd4c-dev lilypond-fonts
)

# Loaded while the program runs, so that no linker knows of them.
runtime_packages=(
  libasound2-plugins gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-libav
  adwaita-icon-theme librsvg2-common fonts-freefont-ttf dconf-gsettings-backend
)

# Never pipewire, pipewire-pulse, wireplumber or pulseaudio: each starts itself in the user's
# session. The tests run a private server from the packages below, which start nothing.
check_packages=(
  git clang-format clang-tidy flake8 mypy shellcheck desktop-file-utils appstream man-db locales
  python3 python3-mido python3-numpy python3-yaml python3-gi xvfb xauth dbus at-spi2-core xdotool
  imagemagick fonts-cantarell sox ffmpeg musescore3 poppler-utils pulseaudio-utils pipewire-bin
  libspa-0.2-modules 'libwireplumber-0.5-0|libwireplumber-0.4-0' 'jackd2|jackd1'
)

ci_packages=(
  clang libclang-rt-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user dpkg-dev file
  clang-format-19
)

lab_packages=(
  python3-mir-eval python3-scipy python3-soundfile aubio-tools espeak-ng libsox-fmt-mp3 time
  xcompmgr libfluidsynth3 avldrums.lv2-soundfont libspeexdsp1
)

training_packages=(
  python3-torch libopenblas0 fluid-soundfont-gm musescore-general-soundfont-small
  timgm6mb-soundfont
)

has_apt() {
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

is_installed() {
  local choice
  for choice in ${1//|/ }; do
    dpkg-query -W -f '${db:Status-Status}\n' "$choice" 2>/dev/null | grep -qx installed && return
  done
  return 1
}

# Prints the one of "a|b" that this release has and that fits what is installed, such as the JACK.
choose_package() {
  local choice
  for choice in ${1//|/ }; do
    if [ "$choice" = "$1" ] || apt-get install --simulate --no-remove --no-install-recommends \
      "$choice" >/dev/null 2>&1; then
      echo "$choice"
      return
    fi
  done
  echo "${1%%|*}"
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of its arguments that are missing. It fails sooner than remove a package.
install_packages() {
  if ! has_apt; then
    [ -e build/build.ninja ] ||
      echo "This is not Debian or Ubuntu. Install your system's equivalents of: $*" >&2
    return 0
  fi
  local package missing=() chosen=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  echo "Installing with apt-get: ${missing[*]}" >&2
  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. Install them as root, then try again." >&2
      return 1
    fi
    echo "That needs root, so sudo may ask for your password." >&2
  fi
  # One broken repository fails the update without harming the others.
  as_root apt-get update -qq >&2 || true
  for package in "${missing[@]}"; do
    chosen+=("$(choose_package "$package")")
  done
  if ! as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-remove --no-install-recommends "${chosen[@]}" >&2 </dev/null; then
    echo "apt-get could not install them, and was not allowed to remove anything." >&2
    return 1
  fi
}

# For a program whose package would start it in the user's session: puts its files in
# build/unpacked, where our tools find them and the desktop does not.
unpack_program() {
  if command -v "$1" >/dev/null || ! has_apt; then
    return 0
  fi
  local archive
  archive=$(apt-get download --print-uris "$1" | cut -d ' ' -f 2)
  [ ! -e "build/unpacked/$archive" ] || [ ! -x "build/unpacked/usr/bin/$1" ] || return 0
  mkdir -p build/unpacked
  rm -f "build/unpacked/$1"_*.deb
  (cd build/unpacked && apt-get download -qq "$1" >&2 && dpkg-deb -x "$1"_*.deb .)
}

# Everything that the linters and tests need.
install_for_tests() {
  install_packages "${build_packages[@]}" "${runtime_packages[@]}" "${check_packages[@]}"
  # A package of their own from Debian 13 on.
  command -v jack_connect >/dev/null || install_packages jack-example-tools
  unpack_program wireplumber
}

# configure FOLDER [MESON OPTION...] sets a build folder up, or brings its options up to date.
configure() {
  local folder=$1 output
  shift
  if [ ! -e "$folder/build.ninja" ]; then
    output=$(meson setup "$folder" "$@" 2>&1)
  elif [ $# -gt 0 ]; then
    output=$(meson configure "$folder" "$@" 2>&1)
  fi || {
    echo "$output" >&2
    return 1
  }
}
