/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the strings of an instrument that we have not heard may be like. Private to fingering. */
#pragma once

#include "music/guitar.h"

#define RS_USUAL_SETS 6

/* A guess at a set of strings. */
typedef struct {
  float cost;                    /* of the guess itself, in nats */
  float log_b[RS_MAX_STRINGS];   /* at fret 0, which is the capo if there is one; [0] is string 1 */
  float growth[RS_MAX_STRINGS];  /* of that with each fret */
  float scatter[RS_MAX_STRINGS]; /* how far off it may be */
} RsSetGuess;

/* Lists the sets that are usual on such an instrument, and last one that says next to nothing.
 * Returns how many. */
int rs_string_sets_guess(const RsInstrument *instrument, RsSetGuess guesses[RS_USUAL_SETS]);

/* Puts what is known of a guitar's own strings into a guess, each by how exactly it is known. The
 * rest of the guess moves with them, and its cost rises by how unlike them it was. */
void rs_string_sets_recall(const RsInstrument *instrument, const RsStringSet *known,
                           RsSetGuess *guess);
