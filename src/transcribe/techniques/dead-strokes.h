/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hears dead strokes: attacks between the notes that are as loud and as broad as the guitar's own,
 * and die at once.
 *
 * A drum or a click can sound the same, but it also sounds over ringing notes and while nobody
 * plays. Where such attacks are heard, no dead stroke is written. */
#pragma once

#include "dsp/signal.h"
#include "music/take.h"

/* Adds a note with RS_TECHNIQUE_DEAD for each, at the place of the lowest note of the stroke before
 * it. Call it last, so that they have no say in the fingering, chords or key. One that the user
 * deleted does not come back. */
void rs_dead_strokes_add(RsTake *take, const RsSignal *signal);
