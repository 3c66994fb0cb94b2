/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The Fourier transform of real samples, and the only place where FFTW plans are made.
 *
 * Any thread may make, use and free its own transforms. A size is planned once and without timing
 * anything, so that the same input gives the same bits on every run. */
#pragma once

#include <glib.h>

typedef struct {
  float re, im;
} RsFftBin;

typedef struct {
  int size;
  int bin_count;  /* size / 2 + 1; bin k lies at k / size of the sample rate */
  float *samples; /* `size` of them, zero at first */
  RsFftBin *bins;
  const struct RsFftPlan *plan;
} RsFft;

RsFft *rs_fft_new(int size);
void rs_fft_free(RsFft *self);

/* From `samples`, which stay as they are, to `bins`. Not normalised. Does not allocate. */
void rs_fft_forward(RsFft *self);

/* From `bins`, which are overwritten, to `samples` times `size`. Does not allocate. */
void rs_fft_inverse(RsFft *self);

static inline float rs_fft_power(RsFftBin bin) {
  return bin.re * bin.re + bin.im * bin.im;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsFft, rs_fft_free)
