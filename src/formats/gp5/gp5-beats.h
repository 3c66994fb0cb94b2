/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The beats of a Guitar Pro 5 file: its word for a chord or a rest. */
#pragma once

#include "notation/score/score.h"

#define RS_GP5_STRINGS 7

/* The strings of the instrument that a track shows. Only the first has chord names and text. */
typedef struct {
  int first_string; /* its top line */
  int string_count;
  int first_played; /* notes on strings above this one belong to another track */
} RsGp5Track;

/* Writes both voices of a bar. */
void rs_gp5_put_bar(GByteArray *file, const RsScore *score, int bar, const RsGp5Track *track);

/* A tempo mark as Guitar Pro counts it: in quarter notes, whatever the metre. */
int rs_gp5_tempo(const RsScore *score, int bar);

/* The format has no pickup, so a short bar has a time signature of its own. */
RsMeter rs_gp5_meter(const RsScoreBar *bar);
