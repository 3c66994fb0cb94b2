/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Which of ALSA's sequencer and JACK are there. RtMidi cannot be asked: it writes its failures to
 * standard error, and after the JACK server has died it spins for ever once its buffer is full. */
#pragma once

#include <rtmidi_c.h>
#include <stdbool.h>

#define RS_MIDI_CLIENT_NAME "Riffscribe"

typedef struct RsMidiSystems RsMidiSystems;

/* Blocks while it looks. */
RsMidiSystems *rs_midi_systems_new(void);
void rs_midi_systems_free(RsMidiSystems *self);

/* JACK's answer turns false when its server dies. */
bool rs_midi_systems_has(const RsMidiSystems *self, enum RtMidiApi api);
