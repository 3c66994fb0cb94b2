/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows the harmony from slice to slice with a hidden Markov model, which holds a chord through
 * its arpeggios, passing notes and short rests. Private to the naming of chords. */
#pragma once

#include "music/chord.h"
#include "transcribe/harmony/chord-evidence.h"

/* A state is 12 × quality + root. The first twelve all mean no chord; only state 0 is used. */
#define RS_CHORD_STATES (12 * RS_CHORD_QUALITY_COUNT)

/* A chord is over after a rest of this length. */
#define RS_CHORD_REST_SECONDS 1.5

/* All zeros is the start, and also the way to begin afresh after a rest. */
typedef struct {
  float scores[RS_CHORD_STATES];
  int best;
} RsChordPath;

/* For each state, the state before it on the best path to it. */
typedef struct {
  guint8 from[RS_CHORD_STATES];
} RsChordLinks;

/* `reluctance` scales the cost of changing chord at the start of this slice: 1 is usual. `key` may
 * be NULL. */
void rs_chord_path_advance(RsChordPath *self, const RsChordEvidence *slice, float reluctance,
                           const RsKey *key, RsChordLinks *links);

static inline RsChord rs_chord_of_state(int state) {
  return (RsChord){state / 12, state % 12, state % 12};
}

/* How rare a kind of chord is on a guitar: 0 for major and minor, to 1. */
float rs_chord_rarity(RsChordQuality quality);
