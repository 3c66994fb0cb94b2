/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/beats.h"
#include "transcribe/rhythm/ideas.h"

#include <math.h>

typedef struct {
  RsMeter meter;
  double tempo;
  double start_seconds;
  double speeding; /* the share by which each beat is shorter than the last */
  double jitter_seconds;
} Playing;

/* Picks a bass note on each downbeat and chord tones after it. Returns the downbeats' times. */
static GArray *play(RsTake *take, Playing playing, int bars) {
  static const int roots[] = {45, 41, 48, 43};
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  GArray *downbeats = g_array_new(FALSE, FALSE, sizeof(double));
  int per_bar = rs_meter_beats_per_bar(playing.meter);
  int parts = rs_meter_is_compound(playing.meter) ? 3 : 2;
  double seconds = playing.start_seconds;
  double length = 60 / playing.tempo;
  for (int beat = 0; beat < bars * per_bar; beat++) {
    bool downbeat = beat % per_bar == 0;
    if (downbeat)
      g_array_append_val(downbeats, seconds);
    for (int part = 0; part < (downbeat ? 1 : parts); part++) {
      double onset = seconds + length * part / parts +
                     playing.jitter_seconds * g_rand_double_range(random, -1, 1);
      int pitch = roots[beat / per_bar % 4] + (downbeat ? 0 : part ? 19 : 12);
      RsNote note = rs_note_make(onset, onset + length / (downbeat ? 1 : parts), pitch);
      note.velocity = part ? 65 : 85;
      rs_take_add_note(take, &note);
    }
    seconds += length;
    length *= 1 - playing.speeding;
  }
  return downbeats;
}

static void assert_on_bar_lines(const RsTake *take, const GArray *downbeats,
                                double tolerance_beats) {
  const RsBeatGrid *grid = &rs_take_idea(take, 0)->grid;
  double start = rs_beat_grid_position_at(grid, g_array_index(downbeats, double, 0));
  int first = rs_beat_grid_bar_at(grid, start + 0.5).index;
  for (guint i = 0; i < downbeats->len; i++)
    g_assert_cmpfloat_with_epsilon(
        rs_beat_grid_position_at(grid, g_array_index(downbeats, double, i)),
        rs_beat_grid_bar(grid, first + (int)i).position, tolerance_beats);
}

static void test_each_metre_is_found_through_drift(void) {
  static const Playing cases[] = {{{4, 4}, 96, 1.3, 0.002, 0.02},
                                  {{3, 4}, 132, 0.4, -0.002, 0.02},
                                  {{6, 8}, 72, 2, 0.002, 0.02},
                                  {{12, 8}, 60, 0.7, 0.001, 0.02}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RsTake) take = rs_take_new();
    g_autoptr(GArray) downbeats = play(take, cases[i], 16);
    rs_beats_detect(take, 0);
    g_assert_cmpint(rs_take_idea(take, 0)->grid.source, ==, RS_BEATS_DETECTED);
    g_assert_cmpint(rs_take_idea(take, 0)->grid.meter.numerator, ==, cases[i].meter.numerator);
    assert_on_bar_lines(take, downbeats, 0.1);
  }
}

/* Every note is as long and as loud as the next, and the chord never changes. */
static void test_a_repeated_figure_gives_the_metre(void) {
  static const struct {
    RsMeter meter;
    double step_seconds;
    int pitches[6];
  } cases[] = {{{3, 4}, 0.5, {45, 60, 60, 40, 60, 60}}, {{6, 8}, 0.25, {45, 52, 57, 60, 57, 52}}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RsTake) take = rs_take_new();
    double step = cases[i].step_seconds;
    for (int n = 0; n * step < 12; n++) {
      RsNote note = rs_note_make(n * step, (n + 0.9) * step, cases[i].pitches[n % 6]);
      rs_take_add_note(take, &note);
    }
    rs_beats_detect(take, 0);
    g_assert_cmpint(rs_take_idea(take, 0)->grid.meter.numerator, ==, cases[i].meter.numerator);
    g_assert_cmpfloat_with_epsilon(rs_beat_grid_position_at(&rs_take_idea(take, 0)->grid, 1.5),
                                   rs_meter_beats_per_bar(cases[i].meter), 0.01);
  }
}

static void test_bars_start_afresh_after_a_pause(void) {
  g_autoptr(RsTake) take = rs_take_new();
  g_autoptr(GArray) before = play(take, (Playing){{4, 4}, 100, 1, 0, 0.015}, 8);
  g_autoptr(GArray) after = play(take, (Playing){{4, 4}, 116, 27.43, 0, 0.015}, 8);
  rs_beats_detect(take, 0);
  assert_on_bar_lines(take, before, 0.1);
  assert_on_bar_lines(take, after, 0.1);
}

static void test_exact_notes_give_an_exact_grid(void) {
  g_autoptr(RsTake) take = rs_take_new();
  g_array_unref(play(take, (Playing){{4, 4}, 97}, 8));
  rs_beats_detect(take, 0);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(&rs_take_idea(take, 0)->grid), 97, 1e-9);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 0), 0, 1e-9);
}

static void test_a_given_tempo_is_held(void) {
  for (int bars = 1; bars <= 8; bars *= 8) {
    g_autoptr(RsTake) take = rs_take_new();
    g_array_unref(play(take, (Playing){{2, 4}, 80, 0.375}, bars));
    rs_take_idea(take, 0)->grid.subdivision = RS_SUBDIVISION_EIGHTH;
    rs_beats_find_with(take, &(RsBeatHints){80, .meter = {3, 4}});
    g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(&rs_take_idea(take, 0)->grid), 80, 1e-9);
    g_assert_cmpfloat(rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 0), ==, 0);
    g_assert_cmpint(rs_take_idea(take, 0)->grid.meter.numerator, ==, 3);
    g_assert_cmpint(rs_take_idea(take, 0)->grid.source, ==, RS_BEATS_USER);
    g_assert_cmpint(rs_take_idea(take, 0)->grid.subdivision, ==, RS_SUBDIVISION_EIGHTH);
  }
}

static void test_a_given_tempo_finds_its_downbeat(void) {
  for (int tapped = 0; tapped <= 1; tapped++) {
    g_autoptr(RsTake) take = rs_take_new();
    g_autoptr(GArray) downbeats = play(take, (Playing){{4, 4}, 60, 1.37, 0, 0.02}, 8);
    rs_beats_find_with(take, &(RsBeatHints){tapped ? 63 : 60, tapped});
    assert_on_bar_lines(take, downbeats, 0.05);
  }
}

static void test_exact_notes_at_a_given_tempo_keep_their_pickup(void) {
  g_autoptr(RsTake) take = rs_take_new();
  RsNote pickup = rs_note_make(0.81, 1.31, 57);
  rs_take_add_note(take, &pickup);
  g_autoptr(GArray) downbeats = play(take, (Playing){{4, 4}, 120, 1.31}, 4);
  rs_beats_find_with(take, &(RsBeatHints){120, .meter = {4, 4}});
  assert_on_bar_lines(take, downbeats, 1e-6);
}

static void test_the_live_grid_follows_and_stays_still(void) {
  g_autoptr(RsTake) played = rs_take_new();
  g_autoptr(GArray) downbeats = play(played, (Playing){{4, 4}, 100, 1, 0.001, 0.015}, 40);
  g_autoptr(RsTake) take = rs_take_new();
  double settled = 0;
  for (guint i = 0; i < played->notes->len; i++) {
    rs_take_add_note(take, rs_take_note(played, i));
    rs_ideas_follow(take);
    if (i == 70)
      settled = rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 16);
  }
  g_assert_cmpfloat(rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 16), ==, settled);
  assert_on_bar_lines(take, downbeats, 0.1);
}

static void test_any_notes_give_rising_beats(void) {
  for (guint32 seed = 0; seed < (g_test_thorough() ? 3000 : 150); seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(RsTake) take = rs_take_new();
    double seconds = 0;
    double widest = exp(g_rand_double_range(random, -5, 3));
    for (int count = g_rand_int_range(random, 0, 40); count > 0; count--) {
      seconds += widest * pow(g_rand_double(random), 3);
      RsNote note = rs_note_make(seconds, seconds + 0.02, g_rand_int_range(random, 40, 43));
      rs_take_add_note(take, &note);
      if (seed % 4 == 0)
        rs_ideas_follow(take);
    }
    RsBeatHints hints = {seed % 4 > 1 ? g_rand_double_range(random, RS_MIN_TEMPO, RS_MAX_TEMPO) : 0,
                         seed % 4 == 3};
    if (g_rand_boolean(random))
      hints.meter = (RsMeter){g_rand_int_range(random, 1, 17), 2 << g_rand_int_range(random, 0, 3)};
    if (seed % 4 > 0)
      rs_beats_find_with(take, &hints);
    const GArray *beats = rs_take_idea(take, 0)->grid.beat_seconds;
    g_assert_cmpuint(beats->len, >=, 2);
    for (guint i = 1; i < beats->len; i++)
      g_assert_cmpfloat(g_array_index(beats, double, i) - g_array_index(beats, double, i - 1), >,
                        0.02);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/beats/each-metre-is-found-through-drift",
                  test_each_metre_is_found_through_drift);
  g_test_add_func("/beats/a-repeated-figure-gives-the-metre",
                  test_a_repeated_figure_gives_the_metre);
  g_test_add_func("/beats/bars-start-afresh-after-a-pause", test_bars_start_afresh_after_a_pause);
  g_test_add_func("/beats/exact-notes-give-an-exact-grid", test_exact_notes_give_an_exact_grid);
  g_test_add_func("/beats/a-given-tempo-is-held", test_a_given_tempo_is_held);
  g_test_add_func("/beats/a-given-tempo-finds-its-downbeat", test_a_given_tempo_finds_its_downbeat);
  g_test_add_func("/beats/exact-notes-at-a-given-tempo-keep-their-pickup",
                  test_exact_notes_at_a_given_tempo_keep_their_pickup);
  g_test_add_func("/beats/the-live-grid-follows-and-stays-still",
                  test_the_live_grid_follows_and_stays_still);
  g_test_add_func("/beats/any-notes-give-rising-beats", test_any_notes_give_rising_beats);
  return g_test_run();
}
