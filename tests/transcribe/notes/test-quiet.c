/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/quiet.h"

#include <math.h>

enum { HOPS = 600 };

/* Hiss and hum, and then one hop of a tone over them. Gives the hops of rest before the tone. */
static int listen(double hiss, double hum, double tone, bool note_sounds, bool *woke) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  RsQuiet quiet = {0};
  int resting = 0;
  for (int at = 0; at <= HOPS; at++) {
    float hop[RS_SPECTRA_HOP];
    for (int i = 0; i < RS_SPECTRA_HOP; i++) {
      double turn = 2 * G_PI * (at * RS_SPECTRA_HOP + i) / RS_SIGNAL_RATE;
      hop[i] = hiss * g_rand_double_range(random, -1, 1) + hum * sin(50 * turn) +
               (at == HOPS) * tone * sin(660 * turn);
    }
    *woke = !rs_quiet_hear(&quiet, hop, note_sounds);
    resting += !*woke;
  }
  return resting;
}

static void test_rests(void) {
  const double rooms[][2] = {{0, 0}, {0.001, 0}, {0.0001, 0.005}};
  for (size_t i = 0; i < G_N_ELEMENTS(rooms); i++) {
    bool woke;
    g_assert_cmpint(listen(rooms[i][0], rooms[i][1], 0, false, &woke), >, HOPS * 3 / 4);
    g_assert_false(woke);
    listen(rooms[i][0], rooms[i][1], 0.003, false, &woke);
    g_assert_true(woke);
  }
}

static void test_stays_awake(void) {
  bool woke;
  g_assert_cmpint(listen(0.05, 0, 0, false, &woke), ==, 0);
  g_assert_cmpint(listen(0.001, 0, 0, true, &woke), ==, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/quiet/rests-in-hiss-and-hum-and-wakes-at-a-faint-note", test_rests);
  g_test_add_func("/quiet/stays-awake-in-loud-noise-and-under-a-note", test_stays_awake);
  return g_test_run();
}
