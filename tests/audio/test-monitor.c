#include "audio/monitor.h"

#include <math.h>

#define RATE 44100
#define BLOCK 441
#define HISS 0.0003f

static RsMonitor *stereo_monitor(int channel) {
  RsMonitor *monitor = rs_monitor_new();
  rs_monitor_set_format(monitor, 2, RATE);
  rs_monitor_set_channel(monitor, channel);
  return monitor;
}

/* Feeds a tone at two levels. Returns the peak of the first block that came out. */
static float feed(RsMonitor *monitor, float left, float right, double seconds) {
  float frames[2 * BLOCK];
  float samples[BLOCK];
  for (int i = 0; i < BLOCK; i++) {
    frames[2 * i] = left * sinf(2 * G_PI * i / BLOCK);
    frames[2 * i + 1] = right * sinf(2 * G_PI * i / BLOCK);
  }
  float first_peak = 0;
  for (long block = 0; block < lround(seconds * RATE / BLOCK); block++) {
    rs_monitor_feed(monitor, frames, BLOCK, samples);
    for (int i = 0; i < BLOCK && block == 0; i++)
      first_peak = fmaxf(first_peak, samples[i]);
  }
  return first_peak;
}

static void test_warns_of_clipping_for_a_while(void) {
  g_autoptr(RsMonitor) monitor = stereo_monitor(1);
  feed(monitor, 0.9f, 2, 1);
  g_assert_false(rs_monitor_get_levels(monitor).clipping);
  g_assert_cmpfloat(feed(monitor, 2, 0, 0.01), ==, 1);
  feed(monitor, 0.5f, 0, 1);
  g_assert_true(rs_monitor_get_levels(monitor).clipping);
  feed(monitor, 0.5f, 0, 1.1);
  g_assert_false(rs_monitor_get_levels(monitor).clipping);
  g_assert_cmpfloat_with_epsilon(rs_monitor_get_levels(monitor).peak, 0.5, 0.001);
}

static void test_a_rest_is_not_a_lost_signal(void) {
  g_autoptr(RsMonitor) monitor = stereo_monitor(1);
  feed(monitor, HISS, HISS, 3);
  g_assert_false(rs_monitor_get_levels(monitor).no_signal);
  feed(monitor, HISS, HISS, 2);
  g_assert_true(rs_monitor_get_levels(monitor).no_signal);
  feed(monitor, 0.1f, HISS, 0.01);
  g_assert_false(rs_monitor_get_levels(monitor).no_signal);
}

static void test_offers_the_channel_with_the_guitar(void) {
  g_autoptr(RsMonitor) monitor = stereo_monitor(1);
  feed(monitor, HISS, 0.5f, 0.01); /* the pop of a plug */
  feed(monitor, HISS, HISS, 5);
  g_assert_cmpint(rs_monitor_get_levels(monitor).better_channel, ==, 0);
  feed(monitor, HISS, 0.2f, 2);
  g_assert_cmpint(rs_monitor_get_levels(monitor).better_channel, ==, 2);
  g_assert_cmpint(rs_monitor_get_levels(monitor).channel, ==, 1);
  rs_monitor_set_channel(monitor, 2);
  g_assert_cmpint(rs_monitor_get_levels(monitor).better_channel, ==, 0);
}

static void test_follows_the_guitar_but_not_the_singer(void) {
  g_autoptr(RsMonitor) monitor = stereo_monitor(0);
  feed(monitor, HISS, HISS, 1);
  g_assert_cmpfloat_with_epsilon(feed(monitor, HISS, 0.2f, 1), 0.2, 0.001);
  feed(monitor, 0.8f, HISS, 8);
  g_assert_cmpint(rs_monitor_get_levels(monitor).channel, ==, 2);
}

static void test_peaks_keep_time(void) {
  g_autoptr(RsMonitor) monitor = stereo_monitor(1);
  feed(monitor, 0.9f, 0, 1);
  rs_monitor_restart(monitor);
  feed(monitor, 0.25f, 0, 0.02);
  RsPeak peaks[3];
  g_assert_cmpint(rs_monitor_get_peaks(monitor, peaks, 3), ==, 2);
  g_assert_cmpfloat(peaks[0].high, ==, 0);
  g_assert_cmpfloat_with_epsilon(peaks[1].high, 0.25, 0.001);
  g_assert_cmpfloat_with_epsilon(peaks[2].low, -0.25, 0.001);
  g_assert_cmpfloat_with_epsilon(rs_monitor_get_seconds(monitor), 0.02, 1e-9);
}

static void test_gives_only_numbers(void) {
  g_autoptr(RsMonitor) monitor = stereo_monitor(1);
  feed(monitor, NAN, INFINITY, 0.5);
  feed(monitor, 0.5f, 0, 0.5);
  float samples[1000];
  g_assert_true(rs_monitor_get_samples(monitor, samples, G_N_ELEMENTS(samples)));
  double power = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
    power += samples[i] * samples[i] / 1000;
  g_assert_cmpfloat_with_epsilon(power, 0.125, 0.01);
  rs_monitor_set_format(monitor, 0, 0);
  g_assert_false(rs_monitor_get_samples(monitor, samples, 1));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/monitor/warns-of-clipping-for-a-while", test_warns_of_clipping_for_a_while);
  g_test_add_func("/monitor/a-rest-is-not-a-lost-signal", test_a_rest_is_not_a_lost_signal);
  g_test_add_func("/monitor/offers-the-channel-with-the-guitar",
                  test_offers_the_channel_with_the_guitar);
  g_test_add_func("/monitor/follows-the-guitar-but-not-the-singer",
                  test_follows_the_guitar_but_not_the_singer);
  g_test_add_func("/monitor/peaks-keep-time", test_peaks_keep_time);
  g_test_add_func("/monitor/gives-only-numbers", test_gives_only_numbers);
  return g_test_run();
}
