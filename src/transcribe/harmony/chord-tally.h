/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Names a stretch of one harmony from all that was played in it. Private to the naming of chords.
 */
#pragma once

#include "transcribe/harmony/chord-path.h"

/* Basses beyond these are moved in by octaves. */
#define RS_TALLY_LOWEST_BASS 24
#define RS_TALLY_BASSES 60

/* Starts as zeros. */
typedef struct {
  float weight;
  float together;
  float full; /* the weight of slices with three voices or more */
  float classes[12];
  float basses[RS_TALLY_BASSES]; /* by pitch, from RS_TALLY_LOWEST_BASS */
} RsChordTally;

void rs_chord_tally_add(RsChordTally *self, const RsChordEvidence *slice);

/* Keeps a share of the tally, and adds another to it. */
void rs_chord_tally_blend(RsChordTally *self, float kept, const RsChordTally *other);

/* Whether the notes are a chord at all, and not a line, a double stop or a cluster. `expected` is
 * what the context suggests, which may be no chord. */
bool rs_chord_tally_is_chord(const RsChordTally *self, RsChord expected);

/* The likeliest names, best first. Returns how many it gave: 0 if nothing was played. */
int rs_chord_tally_read(const RsChordTally *self, RsChord expected, RsChord *readings,
                        int capacity);
