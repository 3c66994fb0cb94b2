/* Finds how a guitar was tuned overall, from where its partials lie between the semitones. */
#pragma once

#include "dsp/fft.h"
#include "dsp/signal.h"

/* The frequency of A4, within about a quarter tone of `nominal_hz`, which is also the answer when
 * nothing pitched is heard. */
double rs_reference_estimate(const RsSignal *signal, double nominal_hz);

/* The same for a stream. Start with `nominal_hz` and zeros. */
typedef struct {
  double nominal_hz;
  double cosine, sine, weight; /* each partial's place in its semitone, summed as an angle */
  double hum;                  /* the weight of those that were left out */
  gint64 transforms;
} RsReferenceMeter;

/* Adds the partials of a transform of a long window, and keeps `memory` (0 to 1) of the past. */
void rs_reference_meter_add(RsReferenceMeter *self, const RsFft *fft, double memory);

/* False while the partials do not agree. */
bool rs_reference_meter_read(const RsReferenceMeter *self, double *reference_hz);
