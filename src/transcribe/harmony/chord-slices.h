/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Cuts a whole take into slices at its attacks. Private to the naming of chords. */
#pragma once

#include "dsp/job.h"
#include "music/take.h"
#include "transcribe/harmony/chord-evidence.h"

/* RsChordEvidence, in order, that covers the time between the two. `signal` may be NULL. Returns
 * NULL only when cancelled. */
GArray *rs_chord_slices_find(const RsTake *take, double start_seconds, double end_seconds,
                             const RsSignal *signal, const RsJob *job, GError **error);
