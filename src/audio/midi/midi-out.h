/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A virtual MIDI port named "Riffscribe", on ALSA's sequencer and on JACK, whichever are there. */
#pragma once

#include "transcribe/transcriber.h"

typedef struct RsMidiOut RsMidiOut;

RsMidiOut *rs_midi_out_new(GError **error);

/* Ends the notes that still sound. */
void rs_midi_out_free(RsMidiOut *self);

/* Fails once every MIDI system has gone away. */
bool rs_midi_out_send(RsMidiOut *self, const RsEvent *event, GError **error);
