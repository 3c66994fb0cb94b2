/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Names the chord that is sounding now, from the past alone. Only making one allocates. */
#pragma once

#include "dsp/signal.h"
#include "music/chord.h"
#include "music/note.h"

/* How much of the past the signal must hold. */
#define RS_CHORD_NAMER_SECONDS 1.0

typedef struct RsChordNamer RsChordNamer;

RsChordNamer *rs_chord_namer_new(void);
void rs_chord_namer_free(RsChordNamer *self);

void rs_chord_namer_begin_note(RsChordNamer *self, const RsNote *note);
void rs_chord_namer_end_note(RsChordNamer *self, const RsNote *note);

/* Catches up with the end of the signal, which is cheap when little was added: call it after each
 * hop. `reference_hz` is A4. Returns whether the chord's name has changed. */
bool rs_chord_namer_update(RsChordNamer *self, const RsSignal *signal, double reference_hz);

/* The current name and the next most likely ones. Returns how many: 0 when no chord sounds. */
int rs_chord_namer_read(const RsChordNamer *self, RsChord *readings, int capacity);

/* When the current chord, or the lack of one, began: a little before it was named. */
double rs_chord_namer_get_start(const RsChordNamer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsChordNamer, rs_chord_namer_free)
