/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds how a guitar was tuned overall, from where its partials lie between the semitones. */
#pragma once

#include "dsp/fft.h"
#include "dsp/signal.h"
#include "music/note.h"

/* The frequency of A4, within about a quarter tone of `nominal_hz`, which is also the answer when
 * nothing pitched is heard. */
double rs_reference_estimate(const RsSignal *signal, double nominal_hz);

/* A guitar near a quarter tone sharp sounds like one that is as far flat, played a fret higher.
 * If the RsNotes heard at `reference_hz` go just under the lowest string, this raises them by a
 * semitone. Returns the reference that goes with them. */
double rs_reference_settle(GArray *notes, double reference_hz, double nominal_hz, int lowest_pitch);

/* The estimate for a stream. Start with `nominal_hz` and zeros. */
typedef struct {
  double nominal_hz;
  /* Each partial's place in its semitone, summed as an angle and as twice that angle. */
  _Complex double turns, double_turns;
  double weight;
  double hum; /* the weight of the partials that were left out */
  gint64 transforms;
} RsReferenceMeter;

/* Adds the partials of a transform of a long window, and keeps `memory` (0 to 1) of the past. */
void rs_reference_meter_add(RsReferenceMeter *self, const RsFft *fft, double memory);

/* False while the partials do not agree. */
bool rs_reference_meter_read(const RsReferenceMeter *self, double *reference_hz);
