/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The strikes of one idea at their written places, stretch by stretch. */
#pragma once

#include "notation/score/quantise.h"

/* Strikes that are written as one chord. */
typedef struct {
  RsStrike strike;
  int tick;           /* from the start of the stretch; rising */
  double offset_tick; /* where the sound ended, as the tick is to the onset */
  bool held;          /* not struck: the chord before sounds on into this stretch */
} RsOnset;

typedef struct {
  RsStretch stretch;
  GArray *onsets;  /* RsOnset */
  bool mechanical; /* timed by a machine, so that even the notes' ends are meant */
} RsRhythm;

/* An RsRhythm for each of the stretches, which start at or before the first strike. No sound lasts
 * beyond `end_seconds`. (transfer full) */
GArray *rs_rhythms_find(const GArray *stretches, const RsStrike *strikes, guint count,
                        double end_seconds, RsSwing *swing);

static inline const RsOnset *rs_rhythm_onset(const RsRhythm *self, guint index) {
  return &g_array_index(self->onsets, RsOnset, index);
}
