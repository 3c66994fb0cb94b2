/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/history.h"
#include "music/idea-edits.h"
#include "music/idea-excerpt.h"
#include "support/takes.h"

static void add_quarters(RsTake *take, double start_seconds, double tempo, int count) {
  for (int i = 0; i < count; i++) {
    double onset = start_seconds + i * 60 / tempo;
    RsNote note = rs_note_make(onset, onset + 0.3, 52 + i % 4);
    rs_take_add_note(take, &note);
  }
}

/* Four bars of 4/4 at 120 from 1 s, and four of 3/4 at 90 from 12 s. */
static RsTake *two_ideas(void) {
  RsTake *take = rs_take_new();
  add_quarters(take, 1, 120, 16);
  add_quarters(take, 12, 90, 12);
  take->duration_seconds = 22;
  g_auto(RsIdea) waltz = rs_idea_make(11.75);
  rs_beat_grid_set_steady(&waltz.grid, 90, 12);
  waltz.grid.meter = (RsMeter){3, 4};
  waltz.key = (RsKey){2};
  rs_take_splice_ideas(take, 1, 0, &waltz, 1);
  rs_beat_grid_set_steady(&rs_take_idea(take, 0)->grid, 120, 1);
  return take;
}

static double beat_in_bar(const RsTake *take, guint note) {
  double seconds = rs_take_note(take, note)->onset_seconds;
  const RsBeatGrid *grid = &rs_take_idea_at(take, seconds)->grid;
  double position = rs_beat_grid_position_at(grid, seconds);
  return position - rs_beat_grid_bar_at(grid, position + 1e-6).position;
}

static void assert_same_bars(const RsTake *a, const RsTake *b, guint first_in_b) {
  for (guint i = 0; i < a->notes->len; i++)
    g_assert_cmpfloat_with_epsilon(beat_in_bar(a, i), beat_in_bar(b, first_in_b + i), 1e-6);
}

static void test_bars_follow_the_metres(void) {
  g_auto(RsIdea) idea = rs_idea_make(0);
  RsBeatGrid *grid = &idea.grid;
  rs_beat_grid_change_meter(grid, 2, (RsMeter){7, 8});
  rs_beat_grid_change_meter(grid, 3, (RsMeter){4, 4});
  g_array_set_size(grid->beat_seconds, 0);
  for (int beat = 0; beat <= 19; beat++) {
    double seconds = 0.5 * beat - 0.25 * CLAMP(beat - 8, 0, 7);
    g_array_append_val(grid->beat_seconds, seconds);
  }
  g_assert_cmpint(rs_beat_grid_bar_at(grid, -0.5).position, ==, -4);
  g_assert_cmpint(rs_beat_grid_bar_at(grid, 14.9).meter.numerator, ==, 7);
  g_assert_cmpint(rs_beat_grid_bar(grid, 4).position, ==, 19);
  g_assert_cmpint(rs_beat_grid_usual_meter(grid).numerator, ==, 4);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(grid), 120, 1e-9);

  g_assert_cmpint(rs_beat_grid_pickup_beats(grid, 3.5), ==, 0);
  grid->pickup = true;
  g_assert_cmpint(rs_beat_grid_pickup_beats(grid, 3.5), ==, 1);
  g_assert_cmpint(rs_beat_grid_pickup_beats(grid, 0.5), ==, 0);
}

static void test_splitting_and_joining_move_no_bar_line(void) {
  g_autoptr(RsTake) original = two_ideas();
  g_autoptr(RsTake) take = two_ideas();
  g_assert_false(rs_take_split_idea(take, 0.5) || rs_take_split_idea(take, 10));
  g_assert_false(rs_take_join_ideas(take, 1));
  g_assert_true(rs_take_split_idea(take, 3.9));
  g_assert_cmpfloat(rs_take_idea_span(take, 1).start_seconds, ==, 4);
  g_assert_cmpuint(rs_take_longest_idea(take), ==, 2);
  assert_same_bars(take, original, 0);
  g_assert_true(rs_take_join_ideas(take, 0) && rs_take_join_ideas(take, 0));
  g_assert_cmpuint(rs_take_count_ideas(take), ==, 1);
  assert_same_bars(take, original, 0);
}

static void test_an_excerpt_keeps_bars_and_corrections(void) {
  g_autoptr(RsTake) take = two_ideas();
  RsNote deleted = rs_note_make(13.2, 13.4, 70);
  g_array_append_val(take->rejected, deleted);
  rs_take_note(take, 16)->edited = RS_EDITED_PITCH;
  const RsSpan spans[] = {{6.9, 9}, rs_take_idea_cut(take, 1)};
  g_autoptr(RsTake) excerpt = rs_take_excerpt(take, spans, 2, RS_EXCERPT_CLOSE_UP);
  g_assert_cmpuint(excerpt->notes->len, ==, 4 + 12);
  g_assert_cmpuint(rs_take_count_ideas(excerpt), ==, 2);
  g_assert_cmpint(rs_take_idea(excerpt, 1)->key.tonic, ==, 2);
  g_assert_cmpfloat_with_epsilon(rs_take_note(excerpt, 4)->onset_seconds, 2.35, 1e-9);
  g_assert_cmpuint(rs_take_note(excerpt, 4)->edited, ==, RS_EDITED_PITCH);
  g_assert_cmpfloat_with_epsilon(g_array_index(excerpt->rejected, RsNote, 0).onset_seconds, 3.55,
                                 1e-9);
  assert_same_bars(excerpt, take, 12);
}

static void test_a_mark_outlives_new_bounds(void) {
  g_autoptr(RsTake) analysed = two_ideas();
  g_autoptr(RsTake) live = two_ideas();
  rs_take_splice_ideas(live, 1, 1, NULL, 0);
  g_assert_false(rs_take_mark(live, 0.5));
  g_assert_true(rs_take_mark(live, 10));
  rs_take_idea(live, 0)->grid.swing = RS_SWING_CHOICE_ON;
  rs_take_adopt_ideas(live, analysed);
  g_assert_true(rs_take_idea(live, 0)->starred && !rs_take_idea(live, 1)->starred);
  g_assert_cmpint(rs_take_idea(live, 1)->grid.swing, ==, RS_SWING_CHOICE_ON);
}

static void test_analysis_leaves_what_the_user_set(void) {
  g_autoptr(RsTake) analysed = two_ideas();
  for (int joined = 0; joined <= 1; joined++) {
    g_autoptr(RsTake) take = two_ideas();
    if (joined) {
      rs_take_join_ideas(take, 0);
    } else {
      rs_take_splice_ideas(take, 1, 1, NULL, 0);
      rs_take_idea(take, 0)->grid.source = RS_BEATS_USER;
    }
    g_autoptr(RsTake) before = rs_take_copy(take);
    rs_take_adopt_ideas(take, analysed);
    rs_assert_same_take(take, before);
  }
}

static void test_any_edits_of_ideas_are_undone(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  g_autoptr(RsTake) take = rs_random_take(random, 80);
  g_autoptr(RsTake) original = rs_take_copy(take);
  g_autoptr(RsHistory) history = rs_history_new();
  for (int step = 0; step < 200; step++) {
    g_autoptr(RsTake) before = rs_take_copy(take);
    double seconds = g_rand_double_range(random, 0, 60);
    bool changed = step % 2 ? rs_take_split_idea(take, seconds)
                            : rs_take_join_ideas(take, rs_take_idea_index_at(take, seconds));
    if (step % 5 == 0) {
      rs_take_idea_at(take, seconds)->starred ^= true;
      changed = true;
    }
    g_assert_cmpint(!!(rs_history_record(history, before, take) & RS_PART_IDEAS), ==, changed);
    const GArray *beats = rs_take_idea_at(take, seconds)->grid.beat_seconds;
    for (guint i = 1; i < beats->len; i++)
      g_assert_cmpfloat(g_array_index(beats, double, i - 1), <, g_array_index(beats, double, i));
  }
  g_autoptr(RsTake) edited = rs_take_copy(take);
  while (rs_history_count_undo(history) > 0)
    rs_history_undo(history, take);
  rs_assert_same_take(take, original);
  while (rs_history_count_redo(history) > 0)
    rs_history_redo(history, take);
  rs_assert_same_take(take, edited);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/ideas/bars-follow-the-metres", test_bars_follow_the_metres);
  g_test_add_func("/ideas/splitting-and-joining-move-no-bar-line",
                  test_splitting_and_joining_move_no_bar_line);
  g_test_add_func("/ideas/an-excerpt-keeps-bars-and-corrections",
                  test_an_excerpt_keeps_bars_and_corrections);
  g_test_add_func("/ideas/a-mark-outlives-new-bounds", test_a_mark_outlives_new_bounds);
  g_test_add_func("/ideas/analysis-leaves-what-the-user-set",
                  test_analysis_leaves_what_the_user_set);
  g_test_add_func("/ideas/any-edits-of-ideas-are-undone", test_any_edits_of_ideas_are_undone);
  return g_test_run();
}
