/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fits a stiff string to some partials by weighted least squares. As f(n) = n f0 sqrt(1 + B n²),
 * the square of f(n) / n is a line in n². Private to fingering. */
#pragma once

#include <glib.h>

#define RS_CENTS_PER_NEPER (1200 / (float)G_LN2)

/* Starts as zeros. */
typedef struct {
  int count;
  double weight, x, y, xx, xy, yy;
} RsPartialFit;

/* `cents` are above that multiple of any one frequency near the fundamental. `weight` is
 * 1 / (2 σ²), for the scatter σ in cents that is usual for such a partial. */
void rs_partial_fit_add(RsPartialFit *self, int number, float cents, float weight);

/* B, or 0 if the partials are too few. `error` receives its standard error as a share of it. */
float rs_partial_fit_solve(const RsPartialFit *self, float *error);
