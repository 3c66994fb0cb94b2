/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Fits a stiff string to some partials, by robust Bayesian regression. Private to timbre.
 *
 * As f(n) = n f0 sqrt(1 + B n²), the square of f(n) / n is a line in n². A third term, in 1 / n²,
 * takes up the flattening of the lowest partials by a pickup's magnets or a yielding bridge. */
#pragma once

#include <glib.h>

#define RS_CENTS_PER_NEPER (1200 / (float)G_LN2)
#define RS_PARTIALS 28
#define RS_FIT_TERMS 3

typedef struct {
  int number; /* 1 for the fundamental */
  float hertz;
  float variance; /* of `hertz` */
} RsPartial;

/* A plain value. */
typedef struct {
  float hertz; /* near the fundamental */
  int count;
  RsPartial partials[RS_PARTIALS];
  double terms[RS_FIT_TERMS];
  double covariance[RS_FIT_TERMS][RS_FIT_TERMS];
} RsPartialFit;

typedef struct {
  float inharmonicity; /* noise may make it negative */
  float deviation;     /* its standard error; 0 when the partials are too few to say anything */
  float misfit;        /* how far the partials scatter: 1 is usual */
} RsPartialCurve;

/* By how much a peak is usually off its string's curve, in Hz², given the width of the spectrum's
 * bins and the ratio of its power to that of the noise beside it. */
float rs_partial_variance(float hertz, float bin_hertz, float clearness);

void rs_partial_fit_init(RsPartialFit *self, float hertz);

/* Where the partials so far put another, and how surely. */
RsPartial rs_partial_fit_predict(const RsPartialFit *self, int number);

/* Any beyond RS_PARTIALS are ignored. */
void rs_partial_fit_add(RsPartialFit *self, RsPartial partial);

/* Fits all the partials again, with less weight on those that stray. */
RsPartialCurve rs_partial_fit_solve(RsPartialFit *self);
