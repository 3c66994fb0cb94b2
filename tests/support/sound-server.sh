#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Runs a private PipeWire, with no devices yet, until this process is ended or killed.
#
#   sound-server.sh FOLDER
#
# Clients reach it at PULSE_SERVER=unix:FOLDER/pulse/native. It cannot touch real hardware, the
# user's sound server or the user's settings.
set -euo pipefail
folder=$1
here=$(dirname "$(realpath "$0")")

# Only these plug-ins are within reach, so that no sound card, camera or headset is ever found.
plugins=$(echo /usr/lib*/{*/,}spa-0.2/audioconvert | tr ' ' '\n' | grep -v '\*' | head -n 1)
mkdir -p "$folder/plugins"
ln -sf "${plugins%/*}"/{audioconvert,audiomixer,control,support} "$folder/plugins"
rm -f "$folder/pipewire-0"

export HOME=$folder XDG_RUNTIME_DIR=$folder XDG_CONFIG_HOME=$folder XDG_STATE_HOME=$folder
export SPA_PLUGIN_DIR=$folder/plugins DISABLE_RTKIT=1
unset PIPEWIRE_REMOTE PIPEWIRE_RUNTIME_DIR PULSE_RUNTIME_PATH

# Installing WirePlumber can change a desktop's sound server, so ./check only unpacks it.
if ! command -v wireplumber >/dev/null; then
  unpacked=$here/../../build/unpacked/usr
  export PATH=$PATH:$unpacked/bin WIREPLUMBER_CONFIG_DIR=$unpacked/share/wireplumber
  export WIREPLUMBER_DATA_DIR=$WIREPLUMBER_CONFIG_DIR
fi

# Each helper dies with this process, which becomes the server.
with_server=(setpriv --pdeathsig KILL)
export DBUS_SESSION_BUS_ADDRESS=unix:path=$folder/sound-bus
export DBUS_SYSTEM_BUS_ADDRESS=$DBUS_SESSION_BUS_ADDRESS
rm -f "$folder/sound-bus"
"${with_server[@]}" dbus-daemon --session --nofork --address="$DBUS_SESSION_BUS_ADDRESS" &
# shellcheck disable=SC2016 # for the inner shell
"${with_server[@]}" sh -c 'until [ -S "$0/pipewire-0" ] && [ -S "$0/sound-bus" ]; do sleep 0.02; done
  exec wireplumber' "$folder" &
exec pipewire -c "$here/sound-server.conf"
