/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Listens to every MIDI port of ALSA's sequencer and of JACK but our own, including those that are
 * plugged in later. */
#pragma once

#include "audio/midi/midi-voices.h"

typedef struct RsMidiIn RsMidiIn;

/* Gets each channel message on the main context of the thread that made the listener. */
typedef void (*RsMidiInFunc)(RsMidiMessage message, void *user_data);

RsMidiIn *rs_midi_in_new(RsMidiInFunc func, void *user_data);

/* No more messages arrive. The ports are closed a moment later. */
void rs_midi_in_free(RsMidiIn *self);

/* For the end of the program: the same, but it waits for the ports to close. */
void rs_midi_in_free_and_wait(RsMidiIn *self);
