/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures the cues that the sound of a take's notes gives to their strings. */
#pragma once

#include "dsp/job.h"
#include "music/take.h"
#include "transcribe/timbre/stiffness-meter.h"

/* Measures one of some notes that are in about the order of onset, as far as `until_seconds`. */
RsStiffness rs_timbre_measure_note(RsStiffnessMeter *meter, const RsSignal *signal,
                                   double reference_hz, const RsNote *notes, guint count,
                                   guint index, double until_seconds);

/* Fills in the inharmonicity of the take's notes, using its `reference_hz`, and returns all that
 * was measured: an RsStiffness for each note (transfer full). NULL only when cancelled. */
GArray *rs_timbre_measure(RsTake *take, const RsSignal *signal, const RsJob *job, GError **error);
