/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads techniques from the pitch wheel of a MIDI file. */
#pragma once

#include "music/note.h"

typedef struct {
  double seconds;
  double cents;
} RsWheelMove;

/* Gives a note the bend, release or vibrato that its channel's wheel (RsWheelMove, in order) made
 * while it sounded, and a lower pitch if the wheel was held down. `next` is the channel's next note
 * or NULL, and is marked if it is slid into. */
void rs_midi_bends_apply(RsNote *note, RsNote *next, const GArray *wheel);
