/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/resampler.h"

#include <math.h>

#define TO_RATE 16000

static const double rates[] = {8000, 11025, 16000, 44100, 44099.5, 48000, 96000, 192000};

static void keep(const float *samples, size_t count, void *array) {
  g_array_append_vals(array, samples, count);
}

typedef RsResampler *(*Maker)(double, double, RsSampleSink, void *);

/* A second of a sine. `held` is how many seconds of it had not come out before the finish. */
static GArray *convert_with(Maker make, double hertz, double rate, size_t block, double *held) {
  size_t length = (size_t)rate;
  g_autofree float *sine = g_new(float, length);
  for (size_t i = 0; i < length; i++)
    sine[i] = sin(2 * G_PI * hertz * i / rate);
  GArray *output = g_array_new(FALSE, FALSE, sizeof(float));
  g_autoptr(RsResampler) resampler = make(rate, TO_RATE, keep, output);
  for (size_t at = 0; at < length; at += block)
    rs_resampler_feed(resampler, sine + at, MIN(block, length - at));
  if (held)
    *held = 1 - (double)output->len / TO_RATE;
  rs_resampler_finish(resampler);
  return output;
}

static GArray *convert_sine(double hertz, double rate, size_t block, double *held) {
  return convert_with(rs_resampler_new, hertz, rate, block, held);
}

static void test_keeps_time(void) {
  for (size_t r = 0; r < G_N_ELEMENTS(rates); r++) {
    double held;
    g_autoptr(GArray) output = convert_sine(1000, rates[r], 64, &held);
    g_assert_cmpint(output->len, ==, TO_RATE);
    g_assert_cmpfloat(held, <, rates[r] < TO_RATE ? 0.02 : 0.008);
    for (int i = 200; i < TO_RATE - 200; i++)
      g_assert_cmpfloat_with_epsilon(g_array_index(output, float, i),
                                     sin(2 * G_PI * 1000 * i / TO_RATE), 0.02);
  }
}

static void test_block_size(void) {
  for (size_t r = 0; r < G_N_ELEMENTS(rates); r++) {
    g_autoptr(GArray) whole = convert_sine(440, rates[r], 1 << 20, NULL);
    g_autoptr(GArray) pieces = convert_sine(440, rates[r], 7, NULL);
    g_assert_cmpmem(whole->data, whole->len * sizeof(float), pieces->data,
                    pieces->len * sizeof(float));
  }
}

static void test_files(void) {
  for (size_t r = 0; r < G_N_ELEMENTS(rates); r++) {
    g_autoptr(GArray) live = convert_with(rs_resampler_new, 3000, rates[r], 512, NULL);
    g_autoptr(GArray) file = convert_with(rs_resampler_new_for_files, 3000, rates[r], 512, NULL);
    g_assert_cmpint(file->len, ==, live->len);
    for (guint i = 0; i < file->len; i++)
      g_assert_cmpfloat_with_epsilon(g_array_index(file, float, i), g_array_index(live, float, i),
                                     1e-3);
  }
}

static void test_aliases(void) {
  g_autoptr(GArray) output = convert_sine(9000, 44100, 512, NULL);
  for (int i = 200; i < TO_RATE - 200; i++)
    g_assert_cmpfloat(fabsf(g_array_index(output, float, i)), <, 1e-3);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/resampler/keeps-time-and-holds-little-back", test_keeps_time);
  g_test_add_func("/resampler/blocks-of-any-size-give-the-same-samples", test_block_size);
  g_test_add_func("/resampler/files-get-the-same-filter", test_files);
  g_test_add_func("/resampler/treble-does-not-fold-down", test_aliases);
  return g_test_run();
}
