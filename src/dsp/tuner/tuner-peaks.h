/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sinusoids in a stretch of a signal. Their frequencies come from reassignment, which compares
 * the spectrum with that under the window's derivative and is exact for a steady tone. */
#pragma once

#include "dsp/signal.h"

#define RS_MAX_PEAKS 256

typedef struct {
  double hertz;
  double amplitude;
  double error_hertz; /* what the noise round it does to `hertz` */
  double weight;      /* how much it says about which note sounds; grows with the amplitude */
} RsSpectralPeak;

typedef struct {
  int count;
  RsSpectralPeak peaks[RS_MAX_PEAKS]; /* rising in frequency */
  double bin_hertz;                   /* one over the length of the stretch */
  double power;                       /* of the whole stretch, noise included */
} RsPeaks;

typedef enum {
  RS_PEAKS_SHARP, /* a Hann window, which parts close neighbours */
  RS_PEAKS_CLEAN, /* its square, under which distant peaks leave each other alone */
} RsPeakWindow;

typedef struct RsPeakFinder RsPeakFinder;

RsPeakFinder *rs_peak_finder_new(int longest, RsPeakWindow window);
void rs_peak_finder_free(RsPeakFinder *self);

/* Looks at the `length` samples before `end`. Does not allocate. */
void rs_peak_finder_run(RsPeakFinder *self, const RsSignal *signal, gint64 end, int length,
                        RsPeaks *peaks);

/* The strongest peak within `tolerance_hertz`, or NULL. */
const RsSpectralPeak *rs_peaks_find(const RsPeaks *self, double hertz, double tolerance_hertz);

/* Takes weight from the peaks that were already there in `before`. */
void rs_peaks_discount(RsPeaks *self, const RsPeaks *before);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsPeakFinder, rs_peak_finder_free)
