/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hears natural harmonics at the 12th, 7th, 5th and 4th frets.
 *
 * A small network gives the odds of each note whose pitch is a harmonic of some string, and chooses
 * the string. A note that is in doubt follows its neighbours, as harmonics come in passages. */
#pragma once

#include "dsp/signal.h"
#include "music/instrument.h"
#include "music/note.h"

/* Gives RS_TECHNIQUE_HARMONIC, a string and a fret to RsNotes that are in order of onset, and stay
 * so. A note of the open string that is only its leak is removed, or raised to the harmonic.
 * A note is added where an open string is touched as it rings. */
void rs_harmonics_mark(GArray *notes, const RsSignal *signal, const RsInstrument *instrument,
                       double reference_hz);
