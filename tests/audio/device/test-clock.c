/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/clock.h"

#define BLOCK_SECONDS 0.005
#define HICCUP_AT 10.3

/* Feeds a minute in which nothing arrives for `pause`, and the first `lost` seconds of that never
 * do. Returns the silence that was asked for. */
static double silence_after(double pause, double lost, double drift) {
  RsLossFinder finder = {0};
  double seconds = 0, silence = 0;
  for (int block = 0; block < 60 / BLOCK_SECONDS; block++) {
    double played = block * BLOCK_SECONDS * (1 + drift);
    if (played >= HICCUP_AT && played < HICCUP_AT + lost)
      continue;
    bool held = played >= HICCUP_AT && played < HICCUP_AT + pause;
    double arrival = held ? HICCUP_AT + pause : played + 0.01 * (block % 3);
    silence += rs_loss_finder_stamp(&finder, seconds + silence, 1000 + arrival);
    seconds += BLOCK_SECONDS;
  }
  return silence;
}

static void test_finds_a_silent_loss(void) {
  g_assert_cmpfloat_with_epsilon(silence_after(0.5, 0.5, 0), 0.5, 0.01);
  g_assert_cmpfloat_with_epsilon(silence_after(14, 3, 0), 3, 0.01);
}

static void test_backlog_and_drift_are_no_loss(void) {
  g_assert_cmpfloat(silence_after(0.4, 0, 0), ==, 0);
  g_assert_cmpfloat(silence_after(9, 0, 0), ==, 0);
  g_assert_cmpfloat(silence_after(0, 0, 0.01), ==, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/clock/finds-a-silent-loss", test_finds_a_silent_loss);
  g_test_add_func("/clock/backlog-and-drift-are-no-loss", test_backlog_and_drift_are_no_loss);
  return g_test_run();
}
