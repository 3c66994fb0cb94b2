/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows a tempo that sways too quickly for tempo-curves.h, as in rubato. A Viterbi search gives
 * each strike a sixteenth of the beat and a tempo, from the time since the strike before. */
#pragma once

#include "transcribe/rhythm/pulse.h"

/* The times of the beats (double) of a straight pulse. There are two or more strikes.
 * (transfer full) */
GArray *rs_sway_follow(const GArray *strikes);
