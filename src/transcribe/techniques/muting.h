/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hears palm muting, from how fast the partials of each stroke die.
 *
 * A stroke is the notes that begin together. A small network gives each stroke its odds, and the
 * marks are the likeliest run of muted and open passages, so that one dull note gets none. */
#pragma once

#include "dsp/signal.h"
#include "music/note.h"

#define RS_MUTING_CUES 35

typedef struct {
  guint first, end; /* its notes */
  float cues[RS_MUTING_CUES];
} RsStroke;

/* The RsStrokes of RsNotes that are in order of onset. (transfer full) */
GArray *rs_muting_measure(const GArray *notes, const RsSignal *signal);

/* Adds RS_TECHNIQUE_MUTE to those that were played under the palm. */
void rs_muting_mark(GArray *notes, const RsSignal *signal);
