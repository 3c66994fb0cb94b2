/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/fft.h"

#include "dsp/vectors.h"

#include <fftw3.h>
#include <math.h>
#include <stdbool.h>

/* Enough for the widest vectors that FFTW uses, so that a plan suits every buffer. */
#define ALIGNMENT 64

/* FFTW's complex transforms are much quicker to plan and to run than its real ones. So where the
 * size suits, pairs of samples are taken as complex numbers, and untangle() does the rest. */
#define PAIRED_SIZE_STEP (4 * RS_LANES)

struct RsFftPlan {
  int size;
  fftwf_plan forward;
  fftwf_plan inverse;
  float *sines, *cosines; /* of a quarter turn; NULL for FFTW's real transforms */
  struct RsFftPlan *next;
};

static struct RsFftPlan *make_plan(const RsFft *fft) {
  struct RsFftPlan *plan = g_new0(struct RsFftPlan, 1);
  fftwf_complex *bins = (fftwf_complex *)fft->bins, *pairs = (fftwf_complex *)fft->samples;
  int size = plan->size = fft->size;
  if (size % PAIRED_SIZE_STEP != 0) {
    plan->forward = fftwf_plan_dft_r2c_1d(size, fft->samples, bins, FFTW_ESTIMATE);
    plan->inverse = fftwf_plan_dft_c2r_1d(size, bins, fft->samples, FFTW_ESTIMATE);
    return plan;
  }
  plan->forward = fftwf_plan_dft_1d(size / 2, pairs, bins, FFTW_FORWARD, FFTW_ESTIMATE);
  plan->inverse = fftwf_plan_dft_1d(size / 2, bins, pairs, FFTW_BACKWARD, FFTW_ESTIMATE);
  plan->sines = g_new(float, size / 4);
  plan->cosines = g_new(float, size / 4);
  for (int k = 0; k < size / 4; k++) {
    plan->sines[k] = (float)sin(2 * G_PI * k / size);
    plan->cosines[k] = (float)cos(2 * G_PI * k / size);
  }
  return plan;
}

static const struct RsFftPlan *find_plan(const RsFft *fft) {
  static GMutex lock;
  static struct RsFftPlan *plans; /* kept until the program ends */

  g_mutex_lock(&lock);
  struct RsFftPlan *plan = plans;
  while (plan && plan->size != fft->size)
    plan = plan->next;
  if (!plan) {
    plan = make_plan(fft);
    plan->next = plans;
    plans = plan;
  }
  g_mutex_unlock(&lock);
  return plan;
}

static void *allocate(size_t bytes) {
  return g_aligned_alloc0(bytes / ALIGNMENT + 1, ALIGNMENT, ALIGNMENT);
}

RsFft *rs_fft_new(int size) {
  g_return_val_if_fail(size >= 2, NULL);
  RsFft *self = g_new(RsFft, 1);
  self->size = size;
  self->bin_count = size / 2 + 1;
  self->samples = allocate(size * sizeof(float));
  self->bins = allocate(self->bin_count * sizeof(RsFftBin));
  self->plan = find_plan(self);
  return self;
}

void rs_fft_free(RsFft *self) {
  if (!self)
    return;
  g_aligned_free(self->samples);
  g_aligned_free(self->bins);
  g_free(self);
}

/* Turns the complex transform of the pairs into the real one of the samples, or back. Each bin is
 * combined with its mirror image about the middle one. */
static inline void untangle(const RsFft *self, bool forward) {
  const float *sines = self->plan->sines, *cosines = self->plan->cosines;
  const float scale = forward ? 0.5f : 1;
  int middle = self->size / 4;
  float *low = (float *)self->bins, *high = (float *)(self->bins + self->bin_count - RS_LANES);
  for (int k = 0; k < middle; k += RS_LANES, low += 2 * RS_LANES, high -= 2 * RS_LANES) {
    RsLanes a[] = {rs_lanes_load(low), rs_lanes_load(low + RS_LANES)};
    RsLanes b[] = {rs_lanes_load(high), rs_lanes_load(high + RS_LANES)};
    RsLanes a_re = __builtin_shufflevector(a[0], a[1], 0, 2, 4, 6);
    RsLanes a_im = __builtin_shufflevector(a[0], a[1], 1, 3, 5, 7);
    RsLanes b_re = __builtin_shufflevector(b[1], b[0], 2, 0, 6, 4);
    RsLanes b_im = __builtin_shufflevector(b[1], b[0], 3, 1, 7, 5);
    RsLanes sine = rs_lanes_load(sines + k) * scale;
    RsLanes cosine = rs_lanes_load(cosines + k) * (forward ? scale : -scale);
    RsLanes even_re = (a_re + b_re) * scale, even_im = (a_im - b_im) * scale;
    RsLanes odd_re = (a_im + b_im) * cosine - (a_re - b_re) * sine;
    RsLanes odd_im = (b_re - a_re) * cosine - (a_im + b_im) * sine;
    a_re = even_re + odd_re;
    a_im = even_im + odd_im;
    b_re = even_re - odd_re;
    b_im = odd_im - even_im;
    rs_lanes_store(low, __builtin_shufflevector(a_re, a_im, 0, 4, 1, 5));
    rs_lanes_store(low + RS_LANES, __builtin_shufflevector(a_re, a_im, 2, 6, 3, 7));
    rs_lanes_store(high, __builtin_shufflevector(b_re, b_im, 3, 7, 2, 6));
    rs_lanes_store(high + RS_LANES, __builtin_shufflevector(b_re, b_im, 1, 5, 0, 4));
  }
  self->bins[middle].re *= 2 * scale;
  self->bins[middle].im *= -2 * scale;
}

RS_VECTORISED void rs_fft_forward(RsFft *self) {
  fftwf_complex *bins = (fftwf_complex *)self->bins;
  if (!self->plan->sines) {
    fftwf_execute_dft_r2c(self->plan->forward, self->samples, bins);
    return;
  }
  fftwf_execute_dft(self->plan->forward, (fftwf_complex *)self->samples, bins);
  self->bins[self->bin_count - 1] = self->bins[0];
  untangle(self, true);
}

RS_VECTORISED void rs_fft_inverse(RsFft *self) {
  fftwf_complex *bins = (fftwf_complex *)self->bins;
  if (!self->plan->sines) {
    fftwf_execute_dft_c2r(self->plan->inverse, bins, self->samples);
    return;
  }
  self->bins[0].im = self->bins[self->bin_count - 1].im = 0;
  untangle(self, false);
  fftwf_execute_dft(self->plan->inverse, bins, (fftwf_complex *)self->samples);
}
