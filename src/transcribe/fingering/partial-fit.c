/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/partial-fit.h"

#include <math.h>

#define LEAST_PARTIALS 5
/* Partials that scatter by less than this share of what is usual do so by luck. */
#define LEAST_SCATTER 0.5F

void rs_partial_fit_add(RsPartialFit *self, int number, float cents, float weight) {
  double x = number * number;
  double y = expm1(2.0 * cents / RS_CENTS_PER_NEPER);
  self->count++;
  self->weight += weight;
  self->x += weight * x;
  self->y += weight * y;
  self->xx += weight * x * x;
  self->xy += weight * x * y;
  self->yy += weight * y * y;
}

float rs_partial_fit_solve(const RsPartialFit *self, float *error) {
  if (self->count < LEAST_PARTIALS)
    return 0;
  double x = self->x / self->weight;
  double y = self->y / self->weight;
  double spread = self->xx / self->weight - x * x;
  if (spread <= 0)
    return 0;
  double slope = (self->xy / self->weight - x * y) / spread;
  if (slope <= 0)
    return 0;
  double usual = sqrt(self->count / (2 * self->weight)) * 2 / RS_CENTS_PER_NEPER;
  double variance =
      fmax(self->yy / self->weight - y * y - slope * slope * spread, pow(LEAST_SCATTER * usual, 2));
  *error = (float)(sqrt(variance / (self->count - 2) / spread) / slope);
  return (float)(slope / (1 + y - slope * x));
}
