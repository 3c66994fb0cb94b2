/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds how notes were played, from their pitch in cents and the sound of their attacks: bends and
 * releases, slides, hammer-ons, pull-offs, vibrato and tremolo picking. */
#pragma once

#include "dsp/job.h"
#include "dsp/signal.h"
#include "music/note.h"

/* Sets the techniques and bend points of a whole take's RsNotes, before they are given strings.
 * Notes may be merged, split and dropped; they come back in order of onset, and their ids mean
 * nothing. The result is the same for any number of threads. Fails only when cancelled. */
bool rs_techniques_find(GArray *notes, const RsSignal *signal, double reference_hz,
                        const RsJob *job, GError **error);
