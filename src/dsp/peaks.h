/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the peaks of a power spectrum, and their places between its bins. Nothing allocates. */
#pragma once

#include "dsp/fft.h"

#include <stdbool.h>

/* What a peak is compared with, of the two bins on either side of its lobe. */
typedef enum {
  RS_PEAK_OVER_EITHER_SIDE, /* the lower, which keeps a peak that has a close neighbour */
  RS_PEAK_OVER_MEAN_SIDE,
  RS_PEAK_OVER_BOTH_SIDES, /* the higher, which keeps only steady partials that stand alone */
} RsPeakSides;

/* Which local maxima count as peaks. All zeros accepts every one. */
typedef struct {
  float least_power;
  float prominence; /* the least ratio of its power to that of the sides */
  int side_bins;    /* from the peak to each side */
  RsPeakSides sides;
} RsPeakRule;

/* Writes the power of the first `count` bins. `powers` may be the transform's own `samples`. */
void rs_power_spectrum(const RsFft *fft, int count, float *powers);

/* The greatest power from bin `first` to the one before `end`, or 0 if there are none. */
float rs_greatest_power(const float *powers, int first, int end);

/* Of two equal bins at the top, only the first is the maximum. */
static inline bool rs_is_local_maximum(const float *powers, int bin) {
  return (powers[bin] > powers[bin - 1]) & (powers[bin] >= powers[bin + 1]);
}

/* The first peak from bin `first` to the one before `end`, or `end` if there is none. Reads one bin
 * beyond each limit, or `side_bins` if that is more. */
int rs_next_peak(const float *powers, int first, int end, const RsPeakRule *rule);

/* How far above a local maximum its sinusoid lies, in bins. Exact for a steady one under a Hann
 * window that is as long as the transform. */
float rs_peak_offset_hann(const float *powers, int bin);

/* The same under any smooth window, from a parabola through the logarithms of three bins. It errs
 * by up to 0.02 bins under a Hann window, and by less when the window is padded. */
float rs_peak_offset_parabola(const float *powers, int bin);
