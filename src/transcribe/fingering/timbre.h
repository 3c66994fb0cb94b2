/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures the cues that a note's sound gives to its string. */
#pragma once

#include "dsp/job.h"
#include "dsp/signal.h"
#include "music/take.h"

/* Fills in the inharmonicity of the take's notes, using its `reference_hz`. Run it before
 * fingering. Fails only when cancelled. */
bool rs_timbre_measure(RsTake *take, const RsSignal *signal, const RsJob *job, GError **error);
