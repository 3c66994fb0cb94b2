/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hears an open string that is touched at a node as it rings. The partials of the harmonic go on as
 * they were and all others stop, so there is no attack for the note detector to find. */
#pragma once

#include "dsp/signal.h"
#include "music/instrument.h"
#include "music/note.h"

/* Ends each such note at the touch, and starts a harmonic there. The RsNotes are in order of onset,
 * and stay so. */
void rs_harmonic_touches_add(GArray *notes, const RsSignal *signal, const RsInstrument *instrument,
                             double reference_hz);

/* When a partial of an open string, which sounds from `seconds`, has faded or is plucked again. */
double rs_harmonic_find_end(const RsSignal *signal, double seconds, double open_hz, int partial);
