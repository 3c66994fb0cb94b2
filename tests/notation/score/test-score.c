/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/score.h"
#include "support/busy-take.h"

#include <math.h>

/* Notes at 120 on one string, each lasting `share` of the time to the next. The last of the `count`
 * beats is only an end. */
static RsTake *line(const double *beats, int count, double share, double jitter_seconds) {
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  RsTake *take = rs_take_new();
  for (int i = 0; i + 1 < count; i++) {
    double onset = beats[i] / 2 + jitter_seconds * g_rand_double_range(random, -1, 1);
    RsNote note = rs_note_make(fmax(onset, 0), onset + share * (beats[i + 1] - beats[i]) / 2, 60);
    note.string = 3;
    note.fret = 5;
    rs_take_add_note(take, &note);
  }
  return take;
}

#define LINE(share, jitter, ...)                                                                   \
  line((double[]){__VA_ARGS__}, sizeof(double[]){__VA_ARGS__} / sizeof(double), share, jitter)

static void test_loose_playing_is_written_plainly(void) {
  rs_assert_written(LINE(0.7, 0.03, 0, 1, 1.5, 2, 3, 3.5, 4, 4.25, 4.5, 4.75, 5, 5.75, 6, 8),
                    "4 8 8 4 8 8 | 16 16 16 16 8. 16 2");
  rs_assert_written(LINE(0.4, 0.02, 0, 1, 2, 3, 4, 5, 6, 7, 8), "4 4 4 4 | 4 4 4 4");
}

static void test_triplets(void) {
  rs_assert_written(LINE(0.9, 0.012, 0, 1 / 3., 2 / 3., 1, 1.5, 2, 7 / 3., 8 / 3., 3, 4),
                    "8t 8t 8t 8 8 8t 8t 8t 4");
  rs_assert_written(LINE(1, 0, 0, 2 / 3., 4 / 3., 2, 13 / 6., 14 / 6., 2.5, 3, 4),
                    "4t 4t 4t 16t 16t 16t 8 4");
}

static void test_thirty_seconds_only_when_played(void) {
  rs_assert_written(LINE(0.9, 0.008, 0, 1, 1.125, 1.25, 1.375, 1.5, 1.625, 1.75, 1.875, 2, 4),
                    "4 32 32 32 32 32 32 32 32 2");
  rs_assert_written(LINE(0.9, 0.02, 0, 0.5, 1.12, 1.55, 2, 4), "8 8 8 8 2");
}

static void test_swing_is_written_straight(void) {
  RsTake *take =
      LINE(0.9, 0.012, 0, 0.66, 1, 1.66, 2, 2.66, 3, 3.66, 4, 4.333, 4.667, 5, 5.66, 6, 8);
  g_autoptr(RsScore) score = rs_score_new(take);
  g_assert_cmpint(score->sections->swing, ==, RS_SWING_EIGHTHS);
  rs_assert_written(take, "8 8 8 8 8 8 8 8 | 8t 8t 8t 8 8 2");
  rs_assert_written(LINE(0.9, 0.008, 0, 0.75, 1, 1.75, 2, 2.75, 3, 3.75, 4),
                    "8. 16 8. 16 8. 16 8. 16");
}

static void test_values_show_the_beat(void) {
  rs_assert_written(LINE(1, 0, 0, 0.5, 1.5, 2.5, 3.5, 5, 8), "8 4 8~ 8 4 8~ | 4 2.");
  RsTake *take = LINE(1, 0, 0, 2 / 3., 4 / 3., 2, 4);
  rs_take_idea(take, 0)->grid.meter = (RsMeter){6, 8};
  rs_assert_written(take, "4 8~ 8 4 | 2.");
  rs_assert_written(LINE(0.125, 0, 0, 8, 16), "4 r4 r2 | r1 | 4 r4 r2");
}

static void test_a_coarse_grid_loses_no_note(void) {
  RsTake *take = LINE(0.9, 0, 0, 0.8, 2, 2.25, 2.5, 2.75, 3, 4);
  rs_take_idea(take, 0)->grid.subdivision = RS_SUBDIVISION_EIGHTH;
  rs_assert_written(take, "4 4 16 16 16 16 4");
}

static void test_a_strum_is_one_chord(void) {
  g_autoptr(RsTake) take = rs_take_new();
  static const int a_minor[] = {0, 1, 2, 2, 0};
  for (int string = 5; string >= 1; string--) {
    rs_take_play_at(take, 0.035 * (5 - string), 1, string, a_minor[string - 1]);
    if (string < 5)
      rs_take_play_at(take, 1 + 0.01 * string, 2, string, a_minor[string - 1]);
  }
  const RsChordSpan spans[] = {{0.03, 1, {RS_CHORD_MINOR, 9, 9}}, {1, 2, {RS_CHORD_MINOR, 9, 4}}};
  g_array_append_vals(take->chords, spans, 2);
  g_autoptr(RsScore) score = rs_score_new(take);
  g_assert_cmpint(score->event_count, ==, 2);
  g_assert_cmpint(score->events[0].note_count, ==, 5);
  g_assert_cmpint(score->events[1].chord, ==, 1);
  g_assert_cmpmem(score->diagrams[0].frets, sizeof a_minor, a_minor, sizeof a_minor);
  g_assert_cmpint(score->diagrams[0].frets[5], ==, RS_SCORE_NONE);
}

static void test_an_arpeggio_rings_without_ties(void) {
  RsTake *take = rs_take_new();
  for (int i = 0; i < 4; i++)
    rs_take_play_at(take, i * 0.25, 2, 5 - i, 2);
  g_autoptr(RsScore) score = rs_score_new(take);
  g_assert_true(score->notes[0].let_ring);
  g_assert_false(score->notes[3].let_ring);
  rs_assert_written(take, "8 8 8 8~ 2");
}

static void test_let_ring_lasts_as_long_as_the_note(void) {
  g_autoptr(RsTake) take = rs_take_new();
  rs_take_play_at(take, 0, 2, 6, 0);
  for (int i = 1; i < 8; i++)
    rs_take_play_at(take, i * 0.5, i * 0.5 + 0.5, 1, i);
  g_autoptr(RsScore) score = rs_score_new(take);
  for (int i = 0; i < 8; i++) {
    g_assert_cmpint(score->events[i].let_ring, ==, i < 3);
    g_assert_cmpint(score->notes[i].let_ring, ==, i == 0);
  }
}

static void test_long_silences_fold(void) {
  g_autoptr(RsTake) take = rs_take_new();
  rs_take_play_at(take, 0, 2, 1, 0);
  rs_take_play_at(take, 8, 10, 1, 1);
  rs_take_play_at(take, 40, 44, 1, 2);
  RsChordSpan span = {.start_seconds = 20, .end_seconds = 44, .chord = {RS_CHORD_MAJOR}};
  g_array_append_val(take->chords, span);
  g_autoptr(RsScore) score = rs_score_new(take);
  rs_score_fold_silences(score);
  static const int numbers[] = {1, 2, 3, 4, 5, 6, 11, 21, 22};
  static const int folded[] = {0, 0, 0, 0, 0, 5, 10, 0, 0};
  g_assert_cmpint(score->bar_count, ==, G_N_ELEMENTS(numbers));
  g_assert_cmpint(score->event_count, ==, score->bar_count);
  for (int i = 0; i < score->bar_count; i++) {
    g_assert_cmpint(score->bars[i].number, ==, numbers[i]);
    g_assert_cmpint(score->bars[i].first_event, ==, i);
    g_assert_cmpint(score->events[i].bar, ==, i);
    g_assert_cmpint(score->events[i].folded_bars, ==, folded[i]);
  }
  g_assert_cmpint(score->chords[0].event, ==, 6);
  g_assert_cmpint(score->notes[score->note_count - 1].event, ==, 8);
}

static void test_accidentals_last_a_bar(void) {
  g_autoptr(RsTake) take = rs_take_new();
  rs_take_idea(take, 0)->key = (RsKey){9, true};
  static const int frets[] = {4, 4, 3, 4, 4, 6, 5};
  static const int alters[] = {1, 1, 0, 1, 1, -1, 0};
  static const bool shown[] = {true, false, true, true, true, true, false};
  for (size_t i = 0; i < G_N_ELEMENTS(frets); i++)
    rs_take_play_at(take, 0.5 * (double)i, 0.5 * (double)(i + 1), 1, frets[i]);
  g_autoptr(RsScore) score = rs_score_new(take);
  for (size_t i = 0; i < G_N_ELEMENTS(frets); i++) {
    g_assert_cmpint(score->notes[i].spelling.alter, ==, alters[i]);
    g_assert_cmpint(score->notes[i].show_accidental, ==, shown[i]);
  }
}

static void test_spelling_keeps_the_pitch(void) {
  static const int naturals[] = {0, 2, 4, 5, 7, 9, 11};
  for (int i = 0; i < 24 * (RS_MAX_PITCH + 1) * 3; i++) {
    RsKey key = {i % 12, i / 12 % 2};
    int pitch = i / 72;
    RsSpelling spelling =
        rs_spell(pitch, key, (RsChord){i % RS_CHORD_QUALITY_COUNT, i % 11, i % 11}, i / 24 % 3 - 1);
    g_assert_cmpint(12 * (spelling.octave + 1) + naturals[spelling.step] + spelling.alter, ==,
                    pitch);
    g_assert_cmpint(abs(spelling.alter), <=, 1);
    if (rs_key_contains(key, pitch))
      g_assert_cmpint(spelling.alter, ==,
                      rs_key_signature_alter(rs_key_fifths(key), spelling.step));
  }
}

static void test_an_edit_changes_one_hash(void) {
  g_autoptr(RsTake) take = LINE(1, 0, 0, 2, 4, 6, 8, 10, 12);
  g_autoptr(RsScore) before = rs_score_new(take);
  rs_take_note(take, 2)->techniques = RS_TECHNIQUE_VIBRATO;
  g_autoptr(RsScore) after = rs_score_new_until(take, 9);
  g_assert_cmpint(after->bar_count, ==, 5);
  for (int bar = 0; bar < 3; bar++)
    g_assert_cmpint(before->bars[bar].hash != after->bars[bar].hash, ==, bar == 1);
  g_assert_cmpint(rs_score_event_at(after, 2.1), ==,
                  after->notes[rs_score_find_note(after, 3)].event);
  g_assert_cmpint(rs_score_bar_at(after, 2.1), ==, 1);
}

static RsTake *random_take(GRand *random) {
  static const double gaps[] = {0,      0.004, 0.03,   0.06, 1 / 12., 0.125,
                                1 / 6., 0.25,  1 / 3., 0.5,  1,       7};
  RsTake *take = rs_take_new();
  rs_take_idea(take, 0)->grid.meter =
      (RsMeter){g_rand_int_range(random, 1, 17), 2 << g_rand_int_range(random, 0, 3)};
  rs_take_idea(take, 0)->grid.subdivision =
      g_rand_boolean(random) ? RS_SUBDIVISION_AUTO : g_rand_int_range(random, 0, 7);
  if (g_rand_boolean(random))
    rs_beat_grid_set_steady(&rs_take_idea(take, 0)->grid,
                            g_rand_double_range(random, RS_MIN_TEMPO, RS_MAX_TEMPO),
                            g_rand_double_range(random, -3, 9));
  int widest = g_rand_int_range(random, 1, G_N_ELEMENTS(gaps) + 1);
  double jitter = g_rand_boolean(random) ? 0 : 0.04;
  double seconds = 0;
  for (int count = g_rand_int_range(random, 0, 120); count > 0; count--) {
    seconds += gaps[g_rand_int_range(random, 0, widest)];
    double onset = seconds + jitter * g_rand_double(random);
    RsNote *note = rs_take_play_at(
        take, onset, onset + 0.001 + gaps[g_rand_int_range(random, 0, G_N_ELEMENTS(gaps))],
        g_rand_int_range(random, 1, 7), 5);
    note->techniques = g_rand_int_range(random, 0, 1 << RS_TECHNIQUE_COUNT);
    if (count % 7 == 0)
      note->string = note->fret = 0;
    RsChordSpan span = {
        seconds + 0.3 * g_rand_double(random), seconds + 0.4, {count % 3, count % 12, count % 12}};
    if (take->chords->len == 0 ||
        g_array_index(take->chords, RsChordSpan, take->chords->len - 1).end_seconds < seconds)
      g_array_append_val(take->chords, span);
  }
  return take;
}

static void assert_bars_add_up(const RsScore *score) {
  for (int bar = 0; bar < score->bar_count; bar++) {
    int tick = 0;
    bool in_triplet = false;
    for (int i = 0; i < score->bars[bar].event_count; i++) {
      const RsScoreEvent *event = &score->events[score->bars[bar].first_event + i];
      g_assert_cmpint(event->tick, ==, tick);
      int written = RS_TICKS_PER_WHOLE / event->value * (2 + event->dots) / (event->tuplet ? 3 : 2);
      tick += event->whole_bar ? score->bars[bar].ticks : written;
      g_assert_cmpint(event->tick + event->ticks, ==, tick);
      g_assert_cmpint(in_triplet, ==, event->tuplet > RS_GROUP_BEGIN);
      in_triplet = event->tuplet == RS_GROUP_BEGIN || event->tuplet == RS_GROUP_CONTINUE;
      g_assert_false(rs_event_section(score, event)->freely &&
                     (event->tuplet || rs_event_is_held(score, event)));
      g_assert_true(event == score->events || event[-1].seconds <= event->seconds);
    }
    g_assert_true(bar == 0 || score->bars[bar - 1].start_seconds <= score->bars[bar].start_seconds);
    g_assert_false(in_triplet);
    g_assert_cmpint(tick, ==, score->bars[bar].ticks);
  }
}

static void assert_notes_come_once(const RsScore *score, const RsTake *take) {
  g_autofree int *seen = g_new0(int, take->notes->len + 1);
  for (int i = 0; i < score->note_count; i++) {
    const RsScoreNote *note = &score->notes[i];
    seen[note->take_index] += !note->tied_from;
    g_assert_cmpuint(note->id, ==, rs_take_note(take, note->take_index)->id);
    g_assert_true(note->next == RS_SCORE_NONE || score->notes[note->next].previous == i);
    for (int other = score->events[note->event].first_note; other < i; other++)
      g_assert_true(note->string == 0 || score->notes[other].string != note->string);
  }
  for (guint i = 0; i < take->notes->len; i++)
    g_assert_cmpint(seen[i], ==, 1);
}

static void test_any_take_adds_up_and_keeps_its_notes(void) {
  for (guint32 seed = 0; seed < (g_test_thorough() ? 30000 : 1500); seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(RsTake) take = random_take(random);
    if (seed % 2)
      rs_take_divide_at_random(take, seed, 1 + rs_take_end_seconds(take) / (1 + seed % 7));
    g_autoptr(RsScore) score = rs_score_new(take);
    assert_bars_add_up(score);
    assert_notes_come_once(score, take);
    for (int i = 0; i < score->chord_count; i++)
      g_assert_cmpint(score->events[score->chords[i].event].chord, ==, i);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/score/loose-playing-is-written-plainly", test_loose_playing_is_written_plainly);
  g_test_add_func("/score/triplets", test_triplets);
  g_test_add_func("/score/thirty-seconds-only-when-played", test_thirty_seconds_only_when_played);
  g_test_add_func("/score/swing-is-written-straight", test_swing_is_written_straight);
  g_test_add_func("/score/values-show-the-beat", test_values_show_the_beat);
  g_test_add_func("/score/a-coarse-grid-loses-no-note", test_a_coarse_grid_loses_no_note);
  g_test_add_func("/score/a-strum-is-one-chord", test_a_strum_is_one_chord);
  g_test_add_func("/score/an-arpeggio-rings-without-ties", test_an_arpeggio_rings_without_ties);
  g_test_add_func("/score/let-ring-lasts-as-long-as-the-note",
                  test_let_ring_lasts_as_long_as_the_note);
  g_test_add_func("/score/long-silences-fold", test_long_silences_fold);
  g_test_add_func("/score/accidentals-last-a-bar", test_accidentals_last_a_bar);
  g_test_add_func("/score/spelling-keeps-the-pitch", test_spelling_keeps_the_pitch);
  g_test_add_func("/score/an-edit-changes-one-hash", test_an_edit_changes_one_hash);
  g_test_add_func("/score/any-take-adds-up-and-keeps-its-notes",
                  test_any_take_adds_up_and_keeps_its_notes);
  return g_test_run();
}
