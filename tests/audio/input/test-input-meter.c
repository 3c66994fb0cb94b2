/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/input-meter.h"

#include <math.h>

#define RATE 44100
#define BLOCK 441
#define HISS 0.0003f

static RsInputMeter *stereo_meter(int channel) {
  RsInputMeter *meter = rs_input_meter_new();
  rs_input_meter_set_format(meter, 2, RATE);
  rs_input_meter_set_channel(meter, channel);
  return meter;
}

/* Feeds a tone at two levels. Returns the peak of the first block that came out. */
static float feed(RsInputMeter *meter, float left, float right, double seconds) {
  float frames[2 * BLOCK];
  float samples[BLOCK];
  for (int i = 0; i < BLOCK; i++) {
    frames[2 * i] = left * sinf(2 * G_PI * i / BLOCK);
    frames[2 * i + 1] = right * sinf(2 * G_PI * i / BLOCK);
  }
  float first_peak = 0;
  for (long block = 0; block < lround(seconds * RATE / BLOCK); block++) {
    rs_input_meter_feed(meter, frames, BLOCK, samples);
    for (int i = 0; i < BLOCK && block == 0; i++)
      first_peak = fmaxf(first_peak, samples[i]);
  }
  return first_peak;
}

static void test_warns_of_clipping_for_a_while(void) {
  g_autoptr(RsInputMeter) meter = stereo_meter(1);
  feed(meter, 0.9f, 2, 1);
  g_assert_false(rs_input_meter_get_levels(meter).clipping);
  g_assert_cmpfloat(feed(meter, 2, 0, 0.01), ==, 1);
  feed(meter, 0.5f, 0, 1);
  g_assert_true(rs_input_meter_get_levels(meter).clipping);
  feed(meter, 0.5f, 0, 1.1);
  g_assert_false(rs_input_meter_get_levels(meter).clipping);
  g_assert_cmpfloat_with_epsilon(rs_input_meter_get_levels(meter).peak, 0.5, 0.001);
}

static void test_a_rest_is_not_a_lost_signal(void) {
  g_autoptr(RsInputMeter) meter = stereo_meter(1);
  feed(meter, HISS, HISS, 3);
  g_assert_false(rs_input_meter_get_levels(meter).no_signal);
  feed(meter, HISS, HISS, 2);
  g_assert_true(rs_input_meter_get_levels(meter).no_signal);
  feed(meter, 0.1f, HISS, 0.01);
  g_assert_false(rs_input_meter_get_levels(meter).no_signal);
}

static void test_offers_the_channel_with_the_guitar(void) {
  g_autoptr(RsInputMeter) meter = stereo_meter(1);
  feed(meter, HISS, 0.5f, 0.01); /* the pop of a plug */
  feed(meter, HISS, HISS, 5);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 0);
  feed(meter, HISS, 0.2f, 2);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 2);
  g_assert_cmpint(rs_input_meter_get_levels(meter).channel, ==, 1);
  rs_input_meter_set_channel(meter, 2);
  g_assert_cmpint(rs_input_meter_get_levels(meter).better_channel, ==, 0);
}

static void test_follows_the_guitar_but_not_the_singer(void) {
  g_autoptr(RsInputMeter) meter = stereo_meter(0);
  feed(meter, HISS, HISS, 1);
  g_assert_cmpfloat_with_epsilon(feed(meter, HISS, 0.2f, 1), 0.2, 0.001);
  feed(meter, 0.8f, HISS, 8);
  g_assert_cmpint(rs_input_meter_get_levels(meter).channel, ==, 2);
}

static void test_peaks_keep_time(void) {
  g_autoptr(RsInputMeter) meter = stereo_meter(1);
  feed(meter, 0.9f, 0, 1);
  rs_input_meter_restart(meter);
  feed(meter, 0.25f, 0, 0.02);
  RsPeak peaks[3];
  g_assert_cmpint(rs_input_meter_get_peaks(meter, peaks, 3), ==, 2);
  g_assert_cmpfloat(peaks[0].high, ==, 0);
  g_assert_cmpfloat_with_epsilon(peaks[1].high, 0.25, 0.001);
  g_assert_cmpfloat_with_epsilon(peaks[2].low, -0.25, 0.001);
  g_assert_cmpfloat_with_epsilon(rs_input_meter_get_seconds(meter), 0.02, 1e-9);
}

static void test_gives_only_numbers(void) {
  g_autoptr(RsInputMeter) meter = stereo_meter(1);
  feed(meter, NAN, INFINITY, 0.5);
  feed(meter, 0.5f, 0, 0.5);
  float samples[1000];
  g_assert_true(rs_input_meter_get_samples(meter, samples, G_N_ELEMENTS(samples)));
  double power = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
    power += samples[i] * samples[i] / 1000;
  g_assert_cmpfloat_with_epsilon(power, 0.125, 0.01);
  rs_input_meter_set_format(meter, 0, 0);
  g_assert_false(rs_input_meter_get_samples(meter, samples, 1));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/meter/warns-of-clipping-for-a-while", test_warns_of_clipping_for_a_while);
  g_test_add_func("/meter/a-rest-is-not-a-lost-signal", test_a_rest_is_not_a_lost_signal);
  g_test_add_func("/meter/offers-the-channel-with-the-guitar",
                  test_offers_the_channel_with_the_guitar);
  g_test_add_func("/meter/follows-the-guitar-but-not-the-singer",
                  test_follows_the_guitar_but_not_the_singer);
  g_test_add_func("/meter/peaks-keep-time", test_peaks_keep_time);
  g_test_add_func("/meter/gives-only-numbers", test_gives_only_numbers);
  return g_test_run();
}
