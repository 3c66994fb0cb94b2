/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the tempo, beats, first downbeat and metre of a take from its notes, following a player
 * who drifts. The time taken is in proportion to the length. The grid's subdivision is kept. */
#pragma once

#include "music/take.h"

/* What the user says. All zeros says nothing. */
typedef struct {
  double tempo;     /* beats a minute */
  bool approximate; /* the tempo was tapped: follow the player near it, and do not hold it */
  RsMeter meter;
} RsBeatHints;

/* Replaces the grid, whose source becomes RS_BEATS_DETECTED. With too few notes to tell, it is the
 * default tempo from the first note, and the source is RS_BEATS_DEFAULT. */
void rs_beats_find(RsTake *take);

/* Finds what the hints leave open, and makes the source RS_BEATS_USER. A tempo that is not
 * approximate is held exactly, and notes that fit it counting from 0 s get bar 1 at 0 s. */
void rs_beats_find_with(RsTake *take, const RsBeatHints *hints);

/* The same two for one idea. */
void rs_beats_detect(RsTake *take, guint idea_index);
void rs_beats_fit(RsTake *take, guint idea_index, const RsBeatHints *hints);

/* For a take that is being recorded: call it whenever notes have come. The grid is found after the
 * first few bars. From then on only its last beats move, so the page stays still, unless the first
 * minute shows the tempo or metre to be wrong. Leaves a grid from the metronome or the user alone.
 */
void rs_beats_follow(RsTake *take);
