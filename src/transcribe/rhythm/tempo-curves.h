/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Proposes how the tempo runs through a take. Every tempo is scored on overlapping windows of a few
 * seconds, at its best phase, and a Viterbi search joins the windows into curves. */
#pragma once

#include "transcribe/rhythm/pulse.h"

/* Returns up to `count` arrays of beat times (double) that span the strikes, the likeliest first.
 * Their phase means nothing yet. With a tempo that is not 0, the curves stay near it. */
GPtrArray *rs_tempo_curves_propose(const GArray *strikes, RsPulse pulse, double tempo, int count);
