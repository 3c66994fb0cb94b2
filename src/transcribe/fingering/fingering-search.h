/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A beam search over ways of playing the notes, which holds the network to what a hand can do.
 * Private to fingering. */
#pragma once

#include "music/guitar.h"
#include "transcribe/fingering/fingering-network.h"

#define RS_BEAM_WIDTH 16

/* The likeliest hands so far, best first. A plain value. */
typedef struct {
  int count;
  float costs[RS_BEAM_WIDTH];
  RsHand hands[RS_BEAM_WIDTH];
} RsBeam;

/* How each hand of a beam came from the beam before. */
typedef struct {
  guint8 parents[RS_BEAM_WIDTH];
  guint8 strings[RS_BEAM_WIDTH];
} RsBeamLinks;

void rs_beam_init(RsBeam *self);

/* Plays one more step. Does not allocate. */
void rs_beam_advance(RsBeam *self, const RsFingeringNetwork *network, RsFingeringView view,
                     const RsStep *step, const RsFingeringReading *reading, RsBeamLinks *links);

/* (transfer full) The best string for each of the steps, whose timbre it weighs first; 0 for a
 * ghost, or a note with no place. `known` may be NULL. */
guint8 *rs_fingering_search(RsStep *steps, guint count, const RsInstrument *instrument,
                            const RsStringSet *known);
