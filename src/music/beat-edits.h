/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The user's changes to a beat grid. Each makes its source RS_BEATS_USER, and none touches a note.
 * All but rs_beat_grid_set_freely() leave steady bars of one metre. To fit a typed or tapped tempo
 * to the notes, see rs_beats_fit(). */
#pragma once

#include "music/beat-grid.h"

/* Both keep the first downbeat and the player's drift. They return false, and change nothing, when
 * the tempo would leave its limits. */
bool rs_beat_grid_halve(RsBeatGrid *self);
bool rs_beat_grid_double(RsBeatGrid *self);

/* Moves the bar lines by whole beats: later when positive. */
void rs_beat_grid_shift_downbeat(RsBeatGrid *self, int beats);

/* Puts the first downbeat at a time. A beat close to it becomes the downbeat. If there is none, all
 * the beats slide by the same part of a beat. */
void rs_beat_grid_set_downbeat(RsBeatGrid *self, double seconds);

/* The beats stay where they are, and are counted in the new metre. */
void rs_beat_grid_set_meter(RsBeatGrid *self, RsMeter meter);

/* Writes the idea without bars, or with them. */
void rs_beat_grid_set_freely(RsBeatGrid *self, bool freely);

/* A tempo that is being tapped. All zeros is ready for the first tap. */
typedef struct {
  double first_seconds;
  double last_seconds;
  int count;
} RsTempoTaps;

/* Adds a tap at a time on any clock. Returns the tempo so far, or 0 until there are three taps. A
 * pause, or a clear change of pace, starts afresh. */
double rs_tempo_taps_add(RsTempoTaps *self, double seconds);
