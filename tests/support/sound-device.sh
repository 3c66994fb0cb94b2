#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Plugs a device into the server of sound-server.sh, and prints the modules to unload to unplug it.
#
#   sound-device.sh FOLDER input|output NAME DESCRIPTION CHANNEL,CHANNEL... [PROPERTY=VALUE...]
#
# An output is the sink NAME. An input is the source NAME.input, which hears the sink NAME.
set -euo pipefail
export PULSE_SERVER=unix:$1/pulse/native PIPEWIRE_RUNTIME_DIR=$1
unset PIPEWIRE_REMOTE
kind=$2 name=$3 description=$4 map=$5
shift 5
count=$(tr , '\n' <<<"$map" | wc -l)

insist() {
  for _ in $(seq 1000); do
    "$@" 2>/dev/null && return
    sleep 0.05
  done
  "$@"
}

has_ports() {
  [ "$(pw-link "$1" | grep -c "^$2")" -eq "$count" ]
}

# add CLASS NAME DESCRIPTION [PROPERTY=VALUE...]
add() {
  insist pactl load-module module-null-sink "media.class=$1" "sink_name=$2" rate=48000 \
    "channels=$count" "channel_map=$map" "sink_properties='device.description=\"$3\" ${*:4}'"
}

if [ "$kind" = output ]; then
  add Audio/Sink "$name" "$description" "$@"
  insist has_ports --input "$name:playback_"
  exit
fi
add Audio/Source/Virtual "$name.input" "$description" "$@"
add Audio/Sink "$name" "Cable to $name"
insist has_ports --input "$name.input:input_"
insist has_ports --output "$name:monitor_"
for position in $(pw-link --output | sed -n "s/^$name:monitor_//p"); do
  pw-link "$name:monitor_$position" "$name.input:input_$position"
done
