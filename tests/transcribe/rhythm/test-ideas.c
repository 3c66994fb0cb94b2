/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/idea-edits.h"
#include "transcribe/harmony/key-finder.h"
#include "transcribe/rhythm/ideas.h"

#include <math.h>

typedef struct {
  RsTake *take;
  GRand *random;
  GArray *bar_lines; /* double */
  double seconds;
  double tempo; /* quarter notes a minute */
  double sway;  /* a share of it, every eight seconds */
  int semitones;
} Player;

static Player player_make(double tempo) {
  return (Player){rs_take_new(), g_rand_new_with_seed(5), g_array_new(FALSE, FALSE, sizeof(double)),
                  0.5, tempo};
}

static void player_clear(Player *self) {
  rs_take_free(self->take);
  g_rand_free(self->random);
  g_array_unref(self->bar_lines);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Player, player_clear)

static void strike(Player *self, int pitch, bool power_chord, double length) {
  double onset = self->seconds + g_rand_double_range(self->random, -0.01, 0.01);
  static const int above[] = {0, 7, 12};
  for (int i = 0; i < (power_chord ? 3 : 1); i++) {
    RsNote note = rs_note_make(onset, onset + 0.9 * length, pitch + above[i] + self->semitones);
    rs_take_add_note(self->take, &note);
  }
  self->seconds += length;
}

/* Each bar is a power chord for a quarter, and then eighths. */
static void play(Player *self, int bars, int eighths) {
  static const int roots[] = {40, 45, 43, 50};
  static const int line[] = {52, 55, 59, 57, 55, 52, 50, 54};
  for (int bar = 0; bar < bars; bar++) {
    int root = roots[self->bar_lines->len % 4];
    g_array_append_val(self->bar_lines, self->seconds);
    for (int i = 1; i < eighths; i++) {
      double eighth = 30 / self->tempo * (1 + self->sway * sin(self->seconds * G_PI / 4));
      strike(self, i == 1 ? root : line[i - 2], i == 1, i == 1 ? 2 * eighth : eighth);
    }
  }
}

static void assert_bar_lines(const Player *player) {
  for (guint i = 0; i < player->bar_lines->len; i++) {
    double seconds = g_array_index(player->bar_lines, double, i);
    const RsBeatGrid *grid = &rs_take_idea_at(player->take, seconds)->grid;
    RsBar bar = rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, seconds) + 0.5);
    g_assert_false(grid->freely);
    g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, bar.position), seconds, 0.07);
  }
}

static void assert_idea(const RsTake *take, guint index, double tempo, int numerator) {
  const RsBeatGrid *grid = &rs_take_idea(take, index)->grid;
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(grid), tempo, 0.04 * tempo);
  g_assert_cmpint(rs_beat_grid_usual_meter(grid).numerator, ==, numerator);
}

static void test_a_change_of_pulse_and_key_starts_an_idea(void) {
  for (int pause = 0; pause <= 2; pause += 2) {
    g_auto(Player) player = player_make(97);
    play(&player, 8, 8);
    player.seconds += pause;
    player.tempo = 130;
    player.semitones = 3;
    play(&player, 8, 8);
    rs_ideas_find(player.take);
    rs_key_find(player.take);
    g_assert_cmpuint(rs_take_count_ideas(player.take), ==, 2);
    assert_idea(player.take, 0, 97, 4);
    assert_idea(player.take, 1, 130, 4);
    g_assert_cmpint(rs_take_idea(player.take, 1)->key.tonic, ==,
                    (rs_take_idea(player.take, 0)->key.tonic + 3) % 12);
    assert_bar_lines(&player);
  }
}

static void test_a_pause_is_a_rest_only_if_the_bars_go_on(void) {
  for (int in_time = 0; in_time <= 1; in_time++) {
    g_auto(Player) player = player_make(110);
    play(&player, 4, 8);
    player.seconds += in_time ? 240 / player.tempo : 2.9;
    play(&player, 4, 8);
    rs_ideas_find(player.take);
    g_assert_cmpuint(rs_take_count_ideas(player.take), ==, in_time ? 1 : 2);
    assert_bar_lines(&player);
  }
}

static void test_five_four_and_seven_eight(void) {
  for (int eighths = 7; eighths <= 10; eighths += 3) {
    g_auto(Player) player = player_make(110);
    play(&player, 8, eighths);
    rs_ideas_find(player.take);
    assert_idea(player.take, 0, eighths == 7 ? 220 : 110, eighths == 7 ? 7 : 5);
    assert_bar_lines(&player);
  }
}

static void test_one_odd_bar(void) {
  static const int lengths[] = {4, 6, 7, 10};
  for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
    g_auto(Player) player = player_make(110);
    play(&player, 4, 8);
    play(&player, 1, lengths[i]);
    play(&player, 4, 8);
    rs_ideas_find(player.take);
    g_assert_cmpuint(rs_take_count_ideas(player.take), ==, 1);
    assert_idea(player.take, 0, 110, 4);
    assert_bar_lines(&player);
  }
}

static void test_a_pickup_is_short(void) {
  g_auto(Player) player = player_make(100);
  strike(&player, 55, false, 0.3);
  strike(&player, 54, false, 0.3);
  play(&player, 8, 8);
  rs_ideas_find(player.take);
  assert_bar_lines(&player);
  const RsBeatGrid *grid = &rs_take_idea(player.take, 0)->grid;
  g_assert_cmpint(rs_beat_grid_pickup_beats(grid, round(rs_beat_grid_position_at(grid, 0.5))), ==,
                  1);
}

static void test_a_swaying_tempo_is_followed(void) {
  g_auto(Player) player = player_make(90);
  player.sway = 0.2;
  play(&player, 10, 8);
  rs_ideas_find(player.take);
  g_assert_cmpuint(rs_take_count_ideas(player.take), ==, 1);
  assert_idea(player.take, 0, 90, 4);
  assert_bar_lines(&player);
}

static void test_playing_without_a_pulse_is_free(void) {
  g_auto(Player) player = player_make(0);
  for (int i = 0; i < 50; i++)
    strike(&player, 52 + i % 5 * 2, false, g_rand_double_range(player.random, 0.12, 0.9));
  rs_ideas_find(player.take);
  g_assert_cmpuint(rs_take_count_ideas(player.take), ==, 1);
  g_assert_true(rs_take_idea(player.take, 0)->grid.freely);
}

static void test_beats_that_were_placed_stay(void) {
  for (RsBeatSource source = RS_BEATS_METRONOME; source <= RS_BEATS_USER; source++) {
    g_auto(Player) player = player_make(120);
    play(&player, 4, 8);
    player.seconds += 8;
    play(&player, 4, 8);
    rs_beat_grid_set_steady(&rs_take_idea(player.take, 0)->grid, 60, 0.5);
    rs_take_idea(player.take, 0)->grid.source = source;
    rs_ideas_find(player.take);
    g_assert_cmpuint(rs_take_count_ideas(player.take), ==, source == RS_BEATS_USER ? 1 : 2);
    g_assert_cmpfloat(rs_beat_grid_tempo(&rs_take_last_idea(player.take)->grid), ==, 60);
  }
}

static void test_recording_leaves_finished_ideas_alone(void) {
  g_auto(Player) player = player_make(97);
  play(&player, 6, 8);
  guint first_notes = player.take->notes->len;
  player.seconds += 5;
  player.tempo = 130;
  play(&player, 8, 8);
  g_autoptr(RsTake) take = rs_take_new();
  g_autoptr(RsTake) at_start = NULL;
  for (guint i = 0; i < player.take->notes->len; i++) {
    if (i == first_notes)
      g_assert_true(rs_take_mark(take, rs_take_note(take, i - 1)->offset_seconds + 2));
    rs_take_add_note(take, rs_take_note(player.take, i));
    rs_ideas_follow(take);
    g_assert_cmpuint(rs_take_count_ideas(take), ==, i < first_notes ? 1 : 2);
    if (i == first_notes)
      at_start = rs_take_copy(take);
  }
  g_assert_true(rs_idea_equal(rs_take_idea(take, 0), rs_take_idea(at_start, 0)));
  assert_idea(take, 0, 97, 4);
  assert_idea(take, 1, 130, 4);
  rs_ideas_find(take);
  g_assert_true(rs_take_idea(take, 0)->starred && !rs_take_idea(take, 1)->starred);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/ideas/a-change-of-pulse-and-key-starts-an-idea",
                  test_a_change_of_pulse_and_key_starts_an_idea);
  g_test_add_func("/ideas/a-pause-is-a-rest-only-if-the-bars-go-on",
                  test_a_pause_is_a_rest_only_if_the_bars_go_on);
  g_test_add_func("/ideas/five-four-and-seven-eight", test_five_four_and_seven_eight);
  g_test_add_func("/ideas/one-odd-bar", test_one_odd_bar);
  g_test_add_func("/ideas/a-pickup-is-short", test_a_pickup_is_short);
  g_test_add_func("/ideas/a-swaying-tempo-is-followed", test_a_swaying_tempo_is_followed);
  g_test_add_func("/ideas/playing-without-a-pulse-is-free", test_playing_without_a_pulse_is_free);
  g_test_add_func("/ideas/beats-that-were-placed-stay", test_beats_that_were_placed_stay);
  g_test_add_func("/ideas/recording-leaves-finished-ideas-alone",
                  test_recording_leaves_finished_ideas_alone);
  return g_test_run();
}
