/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/beat-edits.h"

static void assert_beat(const RsBeatGrid *grid, double position, double seconds) {
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, position), seconds, 1e-9);
}

static void test_halving_and_doubling_keep_the_drift(void) {
  g_auto(RsBeatGrid) grid;
  rs_beat_grid_init(&grid);
  g_array_append_vals(grid.beat_seconds, (double[]){1.1, 1.8, 2.6}, 3);
  grid.first_downbeat = 1;
  g_assert_true(rs_beat_grid_double(&grid));
  assert_beat(&grid, 3, 1.45);
  g_assert_true(rs_beat_grid_halve(&grid) && rs_beat_grid_halve(&grid));
  assert_beat(&grid, 0, 0.5);
  assert_beat(&grid, 1, 1.8);
  g_assert_cmpint(grid.source, ==, RS_BEATS_USER);
  rs_beat_grid_set_steady(&grid, 30, 0);
  g_assert_false(rs_beat_grid_halve(&grid));
}

static void test_the_downbeat_moves(void) {
  g_auto(RsBeatGrid) grid;
  rs_beat_grid_init(&grid);
  rs_beat_grid_shift_downbeat(&grid, -1);
  assert_beat(&grid, 0, -0.5);
  rs_beat_grid_set_downbeat(&grid, 3.02);
  assert_beat(&grid, 0, 3);
  rs_beat_grid_set_downbeat(&grid, 1.2);
  assert_beat(&grid, 1, 1.7);
}

static void test_taps_start_afresh_at_a_new_pace(void) {
  static const double seconds[] = {10, 10.52, 11, 12, 13, 20};
  static const double tempi[] = {0, 0, 120, 0, 60, 0};
  RsTempoTaps taps = {0};
  for (size_t i = 0; i < G_N_ELEMENTS(seconds); i++)
    g_assert_cmpfloat_with_epsilon(rs_tempo_taps_add(&taps, seconds[i]), tempi[i], 1e-9);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/beat-edits/halving-and-doubling-keep-the-drift",
                  test_halving_and_doubling_keep_the_drift);
  g_test_add_func("/beat-edits/the-downbeat-moves", test_the_downbeat_moves);
  g_test_add_func("/beat-edits/taps-start-afresh-at-a-new-pace",
                  test_taps_start_afresh_at_a_new_pace);
  return g_test_run();
}
