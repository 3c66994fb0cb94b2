/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/peaks.h"

#include <math.h>

#define SIZE 512

static void test_a_sine_is_placed_between_bins(void) {
  g_autoptr(RsFft) fft = rs_fft_new(SIZE);
  float powers[SIZE / 2];
  for (int step = 0; step <= 20; step++) {
    double place = 60 + step / 20.0;
    for (int i = 0; i < SIZE; i++)
      fft->samples[i] =
          (float)((1 - cos(2 * G_PI * i / SIZE)) * sin(2 * G_PI * place * i / SIZE + step));
    rs_fft_forward(fft);
    rs_power_spectrum(fft, SIZE / 2, powers);

    int end = SIZE / 2 - 1;
    RsPeakRule rule = {.least_power = 1e-6F * rs_greatest_power(powers, 1, end)};
    int bin = rs_next_peak(powers, 1, end, &rule);
    g_assert_cmpfloat_with_epsilon(bin + rs_peak_offset_hann(powers, bin), place, 0.001);
    g_assert_cmpfloat_with_epsilon(bin + rs_peak_offset_parabola(powers, bin), place, 0.02);
    g_assert_cmpint(rs_next_peak(powers, bin + 1, end, &rule), ==, end);
  }
}

static void test_prominence_is_judged_against_the_chosen_side(void) {
  const float powers[] = {1, 20, 60, 20, 9};
  const struct {
    RsPeakSides sides;
    float ratio;
  } cases[] = {
      {RS_PEAK_OVER_EITHER_SIDE, 60},
      {RS_PEAK_OVER_MEAN_SIDE, 12},
      {RS_PEAK_OVER_BOTH_SIDES, 60.0F / 9},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    RsPeakRule rule = {0, 0.99F * cases[i].ratio, 2, cases[i].sides};
    g_assert_cmpint(rs_next_peak(powers, 2, 3, &rule), ==, 2);
    rule.prominence = 1.01F * cases[i].ratio;
    g_assert_cmpint(rs_next_peak(powers, 2, 3, &rule), ==, 3);
  }
}

static void test_a_flat_top_is_one_peak_and_silence_none(void) {
  const float powers[] = {0, 0, 0, 4, 4, 0, 0, 0};
  const RsPeakRule any = {0};
  g_assert_cmpint(rs_next_peak(powers, 1, 7, &any), ==, 3);
  g_assert_cmpfloat_with_epsilon(rs_peak_offset_parabola(powers, 3), 0.5, 1e-6);
  g_assert_cmpint(rs_next_peak(powers, 4, 7, &any), ==, 7);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/peaks/a-sine-is-placed-between-bins", test_a_sine_is_placed_between_bins);
  g_test_add_func("/peaks/prominence-is-judged-against-the-chosen-side",
                  test_prominence_is_judged_against_the_chosen_side);
  g_test_add_func("/peaks/a-flat-top-is-one-peak-and-silence-none",
                  test_a_flat_top_is_one_peak_and_silence_none);
  return g_test_run();
}
