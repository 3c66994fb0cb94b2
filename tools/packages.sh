# shellcheck shell=bash
# SPDX-License-Identifier: GPL-3.0-or-later
# The Debian and Ubuntu packages that each job needs, and the code that installs them. Sourced.
# shellcheck disable=SC2034 # the lists are for the scripts that source this

build_packages=(
  gcc libc6-dev meson ninja-build pkg-config gettext libxml2-utils libglib2.0-dev libgtk-4-dev
  libadwaita-1-dev libjson-glib-dev libfftw3-dev libsoxr-dev libsndfile1-dev libmpg123-dev
  portaudio19-dev libasound2-dev 'libjack-jackd2-dev|libjack-dev' librtmidi-dev librubberband-dev
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev lilypond-fonts libexpat1-dev libarchive-dev
  libpulse-dev libflac-dev libmd4c-dev
)

# Loaded while the program runs, so that no linker knows of them.
runtime_packages=(
  libasound2-plugins gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-libav
  adwaita-icon-theme librsvg2-common fonts-freefont-ttf dconf-gsettings-backend
)

check_packages=(
  git clang-format clang-tidy flake8 mypy shellcheck desktop-file-utils appstream man-db locales
  python3 python3-mido python3-numpy python3-yaml pulseaudio pulseaudio-utils xvfb xauth dbus
  python3-gi at-spi2-core xdotool imagemagick fonts-cantarell jackd2 sox ffmpeg musescore3 poppler-utils
)

ci_packages=(
  clang libclang-rt-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user dpkg-dev file
)

lab_packages=(
  python3-mir-eval python3-scipy python3-soundfile aubio-tools espeak-ng libsox-fmt-mp3 time
)

# "a|b" is met by either package, and installs the first.
is_installed() {
  local choice
  for choice in ${1//|/ }; do
    dpkg-query -W -f '${db:Status-Status}\n' "$choice" 2>/dev/null | grep -qx installed && return
  done
  return 1
}

install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    [ -e build/build.ninja ] ||
      echo "This is not Debian or Ubuntu. Install your system's equivalents of: $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    is_installed "$package" || missing+=("${package%%|*}")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  echo "Installing with apt-get: ${missing[*]}" >&2
  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. Install them as root, then try again." >&2
      return 1
    fi
    echo "That needs root, so sudo may ask for your password." >&2
    as_root=(sudo)
  fi
  # One broken repository fails the update without harming the others.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-remove --no-install-recommends "${missing[@]}" >&2 </dev/null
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
