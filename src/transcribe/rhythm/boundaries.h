/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds where one idea ends and the next begins: at every long silence, at a pause that the music
 * does not carry on through, and where the pulse or the key changes without one. The time taken is
 * in proportion to the length. */
#pragma once

#include "transcribe/rhythm/continuity.h"

/* No rest within an idea is longer. */
#define RS_LONGEST_REST_SECONDS 6.0

/* Each returns the times (double) at which ideas start, after the first. (transfer full) */
GArray *rs_boundaries_find(const RsTake *take, int threads);
GArray *rs_boundaries_at_silences(const RsTake *take, double least_seconds);

/* Whether the player stopped before a strike that is not the first. */
bool rs_boundary_is_pause(const GArray *strikes, guint index);

/* The strikes (guint) after `first` and before `end` at which a boundary is worth testing.
 * (transfer full) */
GArray *rs_boundaries_propose(const GArray *strikes, guint first, guint end, bool at_pauses);
