/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the tempo, beats, bars and metre of an idea from its notes, following a player who drifts.
 * The time taken is in proportion to its length. The grid's subdivision and swing are kept. */
#pragma once

#include "music/take.h"

/* What the user says. All zeros says nothing. */
typedef struct {
  double tempo;     /* beats a minute */
  bool approximate; /* the tempo was tapped: follow the player near it, and do not hold it */
  RsMeter meter;
} RsBeatHints;

static inline bool rs_beat_hints_hold_tempo(const RsBeatHints *self) {
  return self->tempo > 0 && !self->approximate;
}

/* Replaces the idea's grid, whose source becomes RS_BEATS_DETECTED. It is marked as free when there
 * is no steady pulse. With too few notes to tell, it is the default tempo from the first note, and
 * the source is RS_BEATS_DEFAULT. */
void rs_beats_detect(RsTake *take, guint idea_index);

/* Finds what the hints leave open, and makes the source RS_BEATS_USER. A tempo that is not
 * approximate is held exactly, and notes that fit it counting from 0 s get a bar line at 0 s. */
void rs_beats_fit(RsTake *take, guint idea_index, const RsBeatHints *hints);

/* The same for every idea. Where a held tempo carries the bars on through a pause, ideas that the
 * user has not touched become one. */
void rs_beats_find_with(RsTake *take, const RsBeatHints *hints);
