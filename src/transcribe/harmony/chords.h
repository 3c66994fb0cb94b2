/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Names the chords of a whole take, from its notes and its spectrum together. */
#pragma once

#include "dsp/job.h"
#include "dsp/signal.h"
#include "music/take.h"

/* Replaces the take's chords, except the edited spans, by spans that cover it from start to end;
 * those without a chord are RS_CHORD_NONE. Uses its notes, beats and `reference_hz`, so run it
 * after those are known. `signal` and `job` may both be NULL, for notes without audio. Fails only
 * when cancelled, and then changes nothing. */
bool rs_chords_find(RsTake *take, const RsSignal *signal, const RsJob *job, GError **error);

/* The likeliest names for the notes between two times, best first. Returns how many it gave. */
int rs_chords_readings(const RsTake *take, double start_seconds, double end_seconds,
                       RsChord *readings, int capacity);
