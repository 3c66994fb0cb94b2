/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/fft.h"

#include <complex.h>

/* Odd, even, and the multiples of 16 that take another path. */
static const int sizes[] = {2, 15, 16, 48, 50, 441, 512, 768};

static RsFft *make_noise(int size) {
  g_autoptr(GRand) random = g_rand_new_with_seed(size);
  RsFft *fft = rs_fft_new(size);
  for (int i = 0; i < size; i++)
    fft->samples[i] = (float)g_rand_double_range(random, -1, 1);
  return fft;
}

static void test_forward(void) {
  for (size_t s = 0; s < G_N_ELEMENTS(sizes); s++) {
    g_autoptr(RsFft) fft = make_noise(sizes[s]);
    rs_fft_forward(fft);
    for (int k = 0; k < fft->bin_count; k++) {
      double complex sum = 0;
      for (int i = 0; i < fft->size; i++)
        sum += fft->samples[i] * cexp(-2 * G_PI * I * k * i / fft->size);
      g_assert_cmpfloat_with_epsilon(fft->bins[k].re, creal(sum), 1e-4);
      g_assert_cmpfloat_with_epsilon(fft->bins[k].im, cimag(sum), 1e-4);
    }
  }
}

static void test_inverse(void) {
  for (size_t s = 0; s < G_N_ELEMENTS(sizes); s++) {
    g_autoptr(RsFft) fft = make_noise(sizes[s]), original = make_noise(sizes[s]);
    rs_fft_forward(fft);
    memset(fft->samples, 0, fft->size * sizeof(float));
    fft->bins[0].im = 1; /* which no real signal has, so it is ignored */
    rs_fft_inverse(fft);
    for (int i = 0; i < fft->size; i++)
      g_assert_cmpfloat_with_epsilon(fft->samples[i] / fft->size, original->samples[i], 1e-5);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/fft/bins-match-the-definition", test_forward);
  g_test_add_func("/fft/the-inverse-gives-the-samples-times-the-size", test_inverse);
  return g_test_run();
}
