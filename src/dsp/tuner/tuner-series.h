/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The partials of one string among a spectrum's peaks. A stiff string's partials are sharp,
 * f(n) = n f0 sqrt(1 + B n²), so f0 and B are fitted together and the first partial is reported. */
#pragma once

#include "dsp/tuner/tuner-peaks.h"

#define RS_SERIES_PARTIALS 32

typedef struct {
  double hertz;     /* of the first partial, whether or not that is heard */
  double stiffness; /* B */
  const RsSpectralPeak *partials[RS_SERIES_PARTIALS]; /* [0] is the first; NULL where missing */
} RsSeries;

/* Where partial `number`, counted from 1, belongs. */
double rs_series_partial_hertz(const RsSeries *self, int number);

/* Picks the peaks of the string whose first partial is near `hertz`, and fits them. */
RsSeries rs_series_follow(const RsPeaks *peaks, double hertz);

/* The string that accounts best for the peaks. `hertz` is 0 when there are none. */
RsSeries rs_series_identify(const RsPeaks *peaks);

/* Sets `hertz` and `stiffness` from `partials`, giving little say to those that disagree. The
 * stiffness stays near `usual_stiffness` unless the partials show it to be more than about
 * `stiffness_spread` away. */
void rs_series_fit(RsSeries *self, double usual_stiffness, double stiffness_spread);

/* The share of all the peaks' weight that is in the series. */
double rs_series_share(const RsSeries *self, const RsPeaks *peaks);
double rs_series_power(const RsSeries *self);

/* False when it has no partials, or only those of a higher string. */
bool rs_series_is_rooted(const RsSeries *self);
