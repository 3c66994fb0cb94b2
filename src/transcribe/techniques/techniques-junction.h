/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells how one note gives way to the next, by a small network on the 160 ms round the change.
 *
 * A pick stops the string for a moment and starts it afresh; a slur changes the fret under a
 * ringing string; a slide sounds the frets between; and in a bend no new note begins at all. */
#pragma once

#include "dsp/signal.h"

#define RS_JUNCTION_FEATURES 248

typedef enum {
  RS_JUNCTION_PICKED,
  RS_JUNCTION_SLURRED,
  RS_JUNCTION_SLID,
  RS_JUNCTION_BENT,
  RS_JUNCTION_KINDS,
} RsJunctionKind;

typedef struct {
  double seconds;    /* the second note's onset; the signal is read up to 56 ms after it */
  double from_hertz; /* as it sounded shortly before */
  double to_hertz;
} RsJunction;

/* One for each thread. */
typedef struct RsJunctionJudge RsJunctionJudge;

RsJunctionJudge *rs_junction_judge_new(const RsSignal *signal);
void rs_junction_judge_free(RsJunctionJudge *self);

/* The network's input, which training takes from here too. Does not allocate. */
void rs_junction_judge_describe(RsJunctionJudge *self, const RsJunction *junction,
                                float features[RS_JUNCTION_FEATURES]);

/* The chance of each kind. Does not allocate. */
void rs_junction_judge_weigh(RsJunctionJudge *self, const RsJunction *junction,
                             float chances[RS_JUNCTION_KINDS]);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsJunctionJudge, rs_junction_judge_free)
