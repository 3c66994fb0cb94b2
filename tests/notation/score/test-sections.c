/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/score.h"
#include "support/busy-take.h"

#include <math.h>

/* Appends an idea that starts a little before its first downbeat. */
static RsIdea *add_idea(RsTake *take, double downbeat, double tempo, RsMeter meter) {
  g_auto(RsIdea) idea = rs_idea_make(downbeat - 0.1);
  rs_beat_grid_set_steady(&idea.grid, tempo, downbeat);
  idea.grid.meter = meter;
  idea.grid.pickup = true;
  rs_take_splice_ideas(take, rs_take_count_ideas(take), 0, &idea, 1);
  return rs_take_last_idea(take);
}

/* Even notes on the last idea's beats, from one position up to another. */
static void play(RsTake *take, double first, double end, double step) {
  const RsBeatGrid *grid = &rs_take_last_idea(take)->grid;
  for (int i = 0; first + i * step < end; i++)
    rs_take_play_at(take, rs_beat_grid_seconds_at(grid, first + i * step),
                    rs_beat_grid_seconds_at(grid, first + (i + 1) * step), 1, 2);
}

static void test_each_idea_has_its_own_bars_and_a_pause_has_none(void) {
  RsTake *take = rs_take_new();
  play(take, 0, 8, 2);
  add_idea(take, 61.3, 90, (RsMeter){3, 4})->key = (RsKey){2, false};
  play(take, 0, 6, 1);
  g_autoptr(RsScore) score = rs_score_new(take);
  const RsScoreBar *bar = &score->bars[score->sections[1].first_bar];
  g_assert_cmpstr(score->sections[1].name, ==, "Idea 2");
  g_assert_true(bar->number == 1 && bar->new_meter && !bar[1].new_meter);
  g_assert_cmpint(bar->tempo_mark, ==, 90);
  g_assert_true(score->notes[0].show_accidental); /* F♯ in C, but not in D */
  g_assert_false(score->notes[4].show_accidental);
  g_assert_cmpint(rs_score_bar_at(score, 30), ==, 1);
  g_assert_cmpint(rs_score_bar_at(score, 61.4), ==, 2);
  rs_assert_written(take, "2 2 | 2 2 || 4 4 4 | 4 4 4");
}

static void test_a_pickup_is_a_short_bar_before_bar_1(void) {
  RsTake *take = rs_take_new();
  play(take, 3.5, 4, 0.5);
  play(take, 4, 8, 2);
  rs_assert_written(rs_take_copy(take), "r2 r4 r8 8 | 2 2");
  rs_take_idea(take, 0)->grid.pickup = true;
  g_autoptr(RsScore) score = rs_score_new(take);
  g_assert_null(score->sections->name);
  g_assert_true(score->bars[0].number == 0 && score->bars[1].number == 1);
  rs_assert_written(take, "r8 8 | 2 2");
}

static void test_only_a_fixed_start_keeps_empty_first_bars(void) {
  RsTake *take = rs_take_new();
  play(take, 8, 12, 4);
  rs_assert_written(rs_take_copy(take), "r1 | r1 | 1");
  rs_take_idea(take, 0)->grid.pickup = true;
  rs_assert_written(take, "1");
}

static void test_notes_are_tied_and_rounded_over_a_change_of_metre(void) {
  RsTake *take = rs_take_new();
  RsBeatGrid *grid = &rs_take_idea(take, 0)->grid;
  rs_beat_grid_change_meter(grid, 1, (RsMeter){2, 4});
  rs_beat_grid_change_meter(grid, 2, (RsMeter){5, 4});
  play(take, 0, 3, 3);
  play(take, 3, 5, 2);
  play(take, 5, 5.97, 0.97);
  play(take, 5.97, 7, 1.03);
  play(take, 7, 11, 1);
  rs_assert_written(take, "2. 4~ | 4 4 | 4 4 4 4 4");
}

static void test_seven_eight_is_beamed_in_twos_and_a_three(void) {
  g_autoptr(RsTake) take = rs_take_new();
  rs_take_idea(take, 0)->grid.meter = (RsMeter){7, 8};
  play(take, 0, 7, 1);
  g_autoptr(RsScore) score = rs_score_new(take);
  g_assert_cmpint(score->event_count, ==, 7);
  for (int i = 0; i < 7; i++)
    g_assert_cmpint(score->events[i].beam == RS_GROUP_BEGIN, ==, i == 0 || i == 2 || i == 4);
}

static void test_stated_tempi_are_all_marked(void) {
  g_autoptr(RsTake) take = rs_take_new();
  RsBeatGrid *grid = &rs_take_idea(take, 0)->grid;
  grid->source = RS_BEATS_USER;
  g_array_set_size(grid->beat_seconds, 17);
  double *beats = &g_array_index(grid->beat_seconds, double, 0);
  for (int i = 1; i <= 16; i++)
    beats[i] = beats[i - 1] + 60.0 / (i <= 8 ? 90 : 140);
  play(take, 0, 16, 1);
  g_autoptr(RsScore) score = rs_score_new(take);
  static const int marks[] = {90, 0, 140, 0};
  for (int i = 0; i < 4; i++)
    g_assert_cmpint(score->bars[i].tempo_mark, ==, marks[i]);
}

static void test_the_swing_switch_overrules_what_was_played(void) {
  RsTake *take = rs_take_new();
  for (int beat = 0; beat < 4; beat++) {
    rs_take_play(take, beat, 2 / 3., 1, 0);
    rs_take_play(take, beat + 2 / 3., 1 / 3., 1, 0);
  }
  rs_assert_written(rs_take_copy(take), "8 8 8 8 8 8 8 8");
  rs_take_idea(take, 0)->grid.swing = RS_SWING_CHOICE_OFF;
  rs_assert_written(take, "4t 8t 4t 8t 4t 8t 4t 8t");
  g_autoptr(RsTake) even = rs_take_new();
  play(even, 0, 4, 0.5);
  rs_take_idea(even, 0)->grid.swing = RS_SWING_CHOICE_ON;
  g_autoptr(RsScore) score = rs_score_new(even);
  g_assert_cmpint(score->sections->swing, ==, RS_SWING_EIGHTHS);
}

static void test_a_recording_leaves_finished_ideas_alone(void) {
  g_autoptr(RsTake) take = rs_busy_take_new(1, rs_instrument_standard(), 100);
  add_idea(take, take->duration_seconds + 5, 77, (RsMeter){4, 4});
  g_autoptr(RsScore) before = rs_score_new_until(take, take->duration_seconds + 5);
  play(take, 0, 40, 1 / 3.);
  rs_take_last_idea(take)->key = (RsKey){3, true};
  g_autoptr(RsScore) after = rs_score_new_until(take, rs_take_end_seconds(take));
  g_assert_cmpint(after->sections[1].first_bar, ==, before->sections[1].first_bar);
  for (int i = 0; i < before->sections[0].bar_count; i++)
    g_assert_cmpuint(after->bars[i].hash, ==, before->bars[i].hash);
}

static void test_a_recording_waits_out_a_pause_in_two_bars(void) {
  g_autoptr(RsTake) take = rs_take_new();
  play(take, 0, 3, 1);
  g_autoptr(RsScore) soon = rs_score_new_until(take, 2.5);
  g_assert_cmpfloat(soon->good_until_seconds, ==, 4);
  g_autoptr(RsScore) late = rs_score_new_until(take, 600);
  g_assert_cmpint(late->bar_count, ==, 3);
  g_assert_true(isinf(late->good_until_seconds));
}

static void test_ringing_can_be_switched_off(void) {
  g_autoptr(RsTake) take = rs_take_new();
  for (int i = 0; i < 5; i++)
    rs_take_play(take, i, 8 - i, 6 - i, 2)->techniques = i >= 2 ? RS_TECHNIQUE_NO_RING : 0;
  g_autoptr(RsScore) score = rs_score_new(take);
  for (int i = 0; i < 5; i++)
    g_assert_true(score->events[i].let_ring == (i < 2) && score->notes[i].let_ring == (i < 2));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/sections/each-idea-has-its-own-bars-and-a-pause-has-none",
                  test_each_idea_has_its_own_bars_and_a_pause_has_none);
  g_test_add_func("/sections/a-pickup-is-a-short-bar-before-bar-1",
                  test_a_pickup_is_a_short_bar_before_bar_1);
  g_test_add_func("/sections/only-a-fixed-start-keeps-empty-first-bars",
                  test_only_a_fixed_start_keeps_empty_first_bars);
  g_test_add_func("/sections/notes-are-tied-and-rounded-over-a-change-of-metre",
                  test_notes_are_tied_and_rounded_over_a_change_of_metre);
  g_test_add_func("/sections/seven-eight-is-beamed-in-twos-and-a-three",
                  test_seven_eight_is_beamed_in_twos_and_a_three);
  g_test_add_func("/sections/stated-tempi-are-all-marked", test_stated_tempi_are_all_marked);
  g_test_add_func("/sections/the-swing-switch-overrules-what-was-played",
                  test_the_swing_switch_overrules_what_was_played);
  g_test_add_func("/sections/a-recording-leaves-finished-ideas-alone",
                  test_a_recording_leaves_finished_ideas_alone);
  g_test_add_func("/sections/a-recording-waits-out-a-pause-in-two-bars",
                  test_a_recording_waits_out_a_pause_in_two_bars);
  g_test_add_func("/sections/ringing-can-be-switched-off", test_ringing_can_be_switched_off);
  return g_test_run();
}
