/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/fft.h"

#include <fftw3.h>

/* Enough for the widest vectors that FFTW uses, so that a plan suits every buffer. */
#define ALIGNMENT 64

struct RsFftPlan {
  int size;
  fftwf_plan forward;
  fftwf_plan inverse;
  struct RsFftPlan *next;
};

static const struct RsFftPlan *find_plan(const RsFft *fft) {
  static GMutex lock;
  static struct RsFftPlan *plans; /* kept until the program ends */

  g_mutex_lock(&lock);
  struct RsFftPlan *plan = plans;
  while (plan && plan->size != fft->size)
    plan = plan->next;
  if (!plan) {
    fftwf_complex *bins = (fftwf_complex *)fft->bins;
    plan = g_new(struct RsFftPlan, 1);
    plan->size = fft->size;
    plan->forward = fftwf_plan_dft_r2c_1d(fft->size, fft->samples, bins, FFTW_ESTIMATE);
    plan->inverse = fftwf_plan_dft_c2r_1d(fft->size, bins, fft->samples, FFTW_ESTIMATE);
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

void rs_fft_forward(RsFft *self) {
  fftwf_execute_dft_r2c(self->plan->forward, self->samples, (fftwf_complex *)self->bins);
}

void rs_fft_inverse(RsFft *self) {
  fftwf_execute_dft_c2r(self->plan->inverse, (fftwf_complex *)self->bins, self->samples);
}
