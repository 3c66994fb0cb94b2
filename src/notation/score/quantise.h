/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Puts strikes on the simplest rhythm that fits them.
 *
 * Each strike has a few candidate places. A Viterbi search weighs how far each is from the played
 * time against how hard it is to read after the place before. A player who is late on one note is
 * usually late on the next, so errors are judged against the last one. */
#pragma once

#include "music/strikes.h"
#include "notation/score/ticks.h"

/* Strikes that are written as one chord. */
typedef struct {
  RsStrike strike;
  int tick;           /* from the start of bar 1; rising */
  double offset_tick; /* where the sound ended, as the tick is to the onset */
} RsOnset;

typedef struct {
  GArray *onsets;     /* RsOnset. No eighth note holds both triplet and plain places */
  int first_position; /* of bar 1, in beats */
  RsSwing swing;
  bool mechanical; /* timed by a machine, so that even the notes' ends are meant */
} RsRhythm;

void rs_quantise(const RsTake *take, RsRhythm *rhythm);
void rs_rhythm_clear(RsRhythm *self);

/* The place of a time in ticks from a position on the grid, kept within what a score can hold. */
double rs_ticks_at(const RsBeatGrid *grid, int first_position, double seconds);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RsRhythm, rs_rhythm_clear)
