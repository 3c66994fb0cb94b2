/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/drums.h"
#include "transcribe/rhythm/ideas.h"

#include <math.h>

enum { RATE = RS_SIGNAL_RATE, MOST_SECONDS = 50 };

typedef struct {
  float samples[MOST_SECONDS * RATE];
  double seconds;
  GRand *random;
  RsTake *take;
  GArray *bar_lines; /* double */
} Band;

static Band *band_new(void) {
  Band *self = g_new0(Band, 1);
  self->seconds = 0.3;
  self->random = g_rand_new_with_seed(2);
  self->take = rs_take_new();
  self->bar_lines = g_array_new(FALSE, FALSE, sizeof(double));
  return self;
}

static void band_free(Band *self) {
  g_rand_free(self->random);
  rs_take_free(self->take);
  g_array_unref(self->bar_lines);
  g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Band, band_free)

static void ring(Band *self, double hertz, double level, double decay_seconds, double seconds) {
  float *samples = self->samples + (int)(self->seconds * RATE);
  for (int i = 0; i < seconds * RATE; i++)
    samples[i] += (float)(level * sin(2 * G_PI * hertz * i / RATE) *
                          exp(-i / (decay_seconds * RATE)) * MIN(1, (seconds * RATE - i) / 200));
}

/* Noise, whose lows are taken out by a `brightness` of 1. */
static void hiss(Band *self, double level, double decay_seconds, double brightness) {
  float *samples = self->samples + (int)(self->seconds * RATE);
  double before = 0;
  for (int i = 0; i < 5 * decay_seconds * RATE; i++) {
    double noise = g_rand_double_range(self->random, -level, level);
    samples[i] += (float)((noise - brightness * before) * exp(-i / (decay_seconds * RATE)));
    before = noise;
  }
}

/* A letter for each eighth: kick, snare, or the hi-hat alone. The bass has a new root in each bar,
 * and the first bar starts `skipped` eighths in. */
static void play(Band *self, const char *groove, double eighth_seconds, int bars, int skipped) {
  static const double roots[] = {82.4, 110, 98, 73.4};
  int eighths = (int)strlen(groove);
  for (int i = skipped; i < bars * eighths; i++) {
    if (i % eighths == 0)
      g_array_append_val(self->bar_lines, self->seconds);
    if (groove[i % eighths] == 'k')
      ring(self, 55, 0.4, 0.06, 0.3);
    if (groove[i % eighths] == 's')
      hiss(self, 0.3, 0.05, -0.5);
    hiss(self, 0.03, 0.02, 1);
    for (int partial = 1; partial <= 3; partial++)
      ring(self, partial * roots[i / eighths % 4], 0.05, 1, eighth_seconds);
    self->seconds += eighth_seconds;
  }
}

static void add_notes(Band *self, double from_seconds, double to_seconds, double apart_seconds) {
  for (int i = 0; from_seconds + i * apart_seconds < to_seconds; i++) {
    double onset = from_seconds + i * apart_seconds;
    RsNote note = rs_note_make(onset, onset + apart_seconds, 52 + i * 5 % 12);
    rs_take_add_note(self->take, &note);
  }
}

static RsSignal *record(const Band *self) {
  RsSignal *signal = rs_signal_new();
  rs_signal_append(signal, self->samples, (size_t)((self->seconds + 0.3) * RATE), NULL);
  self->take->duration_seconds = self->seconds + 0.3;
  return signal;
}

static void hear(const Band *self) {
  g_autoptr(RsSignal) signal = record(self);
  rs_ideas_hear(self->take, signal, 2);
}

static void assert_bars(const Band *self, guint idea_count, RsMeter meter) {
  g_assert_cmpuint(rs_take_count_ideas(self->take), ==, idea_count);
  for (guint i = 0; i < self->bar_lines->len; i++) {
    double seconds = g_array_index(self->bar_lines, double, i);
    const RsBeatGrid *grid =
        &rs_take_idea(self->take, rs_take_idea_index_at(self->take, seconds + 0.1))->grid;
    g_assert_cmpint(grid->source, ==, RS_BEATS_DETECTED);
    g_assert_false(grid->freely);
    RsBar bar = rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, seconds + 0.1));
    g_assert_true(rs_meter_equal(bar.meter, meter));
    g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(grid, bar.position), seconds, 0.01);
  }
}

static void test_backbeat_needs_no_notes(void) {
  const double tempos[] = {72, 104, 168};
  for (int i = 0; i < 3; i++) {
    g_autoptr(Band) band = band_new();
    play(band, "k-s-kks-", 30 / tempos[i], 8, 2 * i + 1);
    hear(band);
    assert_bars(band, 1, (RsMeter){4, 4});
    g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(&rs_take_idea(band->take, 0)->grid),
                                   tempos[i], 0.2);
  }
}

static void test_waltz(void) {
  g_autoptr(Band) band = band_new();
  play(band, "k-s-s-", 0.24, 10, 0);
  hear(band);
  assert_bars(band, 1, (RsMeter){3, 4});
}

static void test_slow_blues(void) {
  g_autoptr(Band) band = band_new();
  play(band, "k--s-kk--s--", 0.3, 6, 0);
  hear(band);
  assert_bars(band, 1, (RsMeter){12, 8});
}

static void test_rest_under_drums_starts_no_idea(void) {
  g_autoptr(Band) band = band_new();
  play(band, "k-s-k-s-", 0.25, 12, 0);
  add_notes(band, 0.3, 6, 0.5);
  add_notes(band, 16.3, 22, 0.25);
  hear(band);
  assert_bars(band, 1, (RsMeter){4, 4});
}

static void test_two_songs_have_their_own_beats(void) {
  g_autoptr(Band) band = band_new();
  play(band, "k-s-k-s-", 0.25, 8, 0);
  add_notes(band, 0.3, band->seconds - 1, 0.5);
  double second = band->seconds += 12;
  play(band, "k-s-kks-", 0.31, 7, 0);
  add_notes(band, second, band->seconds - 1, 0.62);
  hear(band);
  assert_bars(band, 2, (RsMeter){4, 4});
}

static void test_beats_of_the_user_stay(void) {
  g_autoptr(Band) band = band_new();
  play(band, "k-s-k-s-", 0.25, 6, 0);
  RsBeatGrid *grid = &rs_take_idea(band->take, 0)->grid;
  rs_beat_grid_set_steady(grid, 77, 1);
  grid->source = RS_BEATS_USER;
  hear(band);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_tempo(&rs_take_idea(band->take, 0)->grid), 77, 1e-6);
}

static void test_guitar_and_hum_are_no_drums(void) {
  g_autoptr(Band) band = band_new();
  ring(band, 50, 0.05, 1000, 12);
  for (int i = 0; i < 40; i++) {
    for (int partial = 1; partial <= 4; partial++)
      ring(band, partial * 110 * exp2(i % 5 / 6.0), 0.2 / partial, 0.3, 0.3);
    hiss(band, 0.1, 0.004, 1);
    band->seconds += 0.3;
  }
  g_autoptr(RsSignal) signal = record(band);
  g_autoptr(GArray) spans = rs_drums_find(signal);
  g_assert_cmpuint(spans->len, ==, 0);
}

static void test_a_few_knocks_have_no_beats(void) {
  g_autoptr(Band) band = band_new();
  play(band, "ks", 0.2, 1, 0);
  hear(band);
  g_assert_cmpint(rs_take_idea(band->take, 0)->grid.source, ==, RS_BEATS_DEFAULT);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/drums/backbeat-needs-no-notes", test_backbeat_needs_no_notes);
  g_test_add_func("/drums/waltz", test_waltz);
  g_test_add_func("/drums/slow-blues", test_slow_blues);
  g_test_add_func("/drums/rest-under-drums-starts-no-idea", test_rest_under_drums_starts_no_idea);
  g_test_add_func("/drums/two-songs-have-their-own-beats", test_two_songs_have_their_own_beats);
  g_test_add_func("/drums/beats-of-the-user-stay", test_beats_of_the_user_stay);
  g_test_add_func("/drums/guitar-and-hum-are-no-drums", test_guitar_and_hum_are_no_drums);
  g_test_add_func("/drums/a-few-knocks-have-no-beats", test_a_few_knocks_have_no_beats);
  return g_test_run();
}
