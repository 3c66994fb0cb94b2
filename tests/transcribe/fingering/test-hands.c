/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "places.h"

#define STRUM_SECONDS 0.005

/* The pitches end with 0. */
static void add_chord(RsTake *take, double onset, double seconds, const int *pitches) {
  for (int i = 0; pitches[i]; i++)
    add(take, onset + i * STRUM_SECONDS, seconds, pitches[i]);
}

#define STRUM(take, onset, ...) add_chord(take, onset, 0.45, (const int[]){__VA_ARGS__, 0})

/* As if the notes had been heard, in a recording that says nothing of their strings. */
static void hear(RsTake *take) {
  g_autoptr(RsSignal) silence = rs_signal_new();
  g_assert_true(rs_fingering_hear(take, silence, NULL, &(RsJob){0}, NULL));
}

static RsTake *strum_with_ghost(float confidence) {
  RsTake *take = rs_take_new();
  STRUM(take, 0, 48, 52, 55, 60);
  add(take, 0.03, 0.4, 83)->confidence = confidence;
  return take;
}

static void test_ghost(void) {
  g_autoptr(RsTake) take = strum_with_ghost(0.6F);
  hear(take);
  assert_places(take, "5:3 4:2 3:0 2:1");
}

static void test_spared(void) {
  g_autoptr(RsTake) edited = strum_with_ghost(0.6F);
  rs_take_note(edited, 4)->edited = RS_EDITED_PITCH;
  hear(edited);
  g_assert_cmpuint(edited->notes->len, ==, 5);

  g_autoptr(RsTake) imported = strum_with_ghost(0.6F);
  rs_fingering_assign(imported);
  g_assert_cmpuint(imported->notes->len, ==, 5);

  g_autoptr(RsTake) tuned_down = strum_with_ghost(0.6F);
  add(tuned_down, 1, 0.4, 38);
  add(tuned_down, 2, 0.4, 38)->confidence = 0.6F;
  hear(tuned_down);
  g_assert_cmpuint(tuned_down->notes->len, ==, 7);

  g_autoptr(RsTake) faint = rs_take_new();
  add(faint, 0, 0.4, 83)->confidence = 0.3F;
  hear(faint);
  assert_places(faint, "1:19");
}

static void test_leap(void) {
  g_autoptr(RsTake) take = rs_take_new();
  const int pitches[] = {41, 43, 84, 41, 43};
  for (int i = 0; i < 5; i++)
    add(take, i * 0.15, 0.14, pitches[i])->confidence = pitches[i] > 80 ? 0.6F : 0.99F;
  hear(take);
  assert_places(take, "6:1 6:3 6:1 6:3");
}

static void test_letting_go(void) {
  g_autoptr(RsTake) take = rs_take_new();
  add(take, 0, 2, 41);
  add(take, 1, 1, 81);
  hear(take);
  assert_places(take, "6:1 1:17");
  g_assert_cmpfloat(rs_take_note(take, 0)->offset_seconds, ==, 1);
}

static void test_techniques_yield(void) {
  g_autoptr(RsTake) take = rs_take_new();
  add(take, 0, 0.3, 43);
  add(take, 0.3, 0.5, 40)->techniques = RS_TECHNIQUE_SLIDE | RS_TECHNIQUE_VIBRATO;
  add(take, 0.8, 0.3, 43)->techniques = RS_TECHNIQUE_SLIDE;
  add(take, 1.1, 0.3, 66)->techniques = RS_TECHNIQUE_HAMMER;
  hear(take);
  const unsigned expected[] = {0, 0, RS_TECHNIQUE_HAMMER, 0};
  for (guint i = 0; i < G_N_ELEMENTS(expected); i++)
    g_assert_cmphex(rs_take_note(take, i)->techniques, ==, expected[i]);
}

static void test_harmonic(void) {
  g_autoptr(RsTake) take = rs_take_new();
  RsNote *note = add(take, 0, 1, 69);
  note->techniques = RS_TECHNIQUE_HARMONIC;
  note->string = 4;
  note->fret = 7;
  hear(take);
  assert_places(take, "4:7");

  g_assert_true(rs_instrument_set_tuning(&take->instrument, "half-step-down", NULL));
  rs_fingering_assign(take);
  note = rs_take_note(take, 0);
  g_assert_cmphex(note->techniques, ==, 0);
  g_assert_cmpint(rs_instrument_pitch_at(&take->instrument, note->string, note->fret), ==, 69);
}

static void test_harmonic_in_chord(void) {
  for (int bass = 50; bass <= 51; bass++) {
    g_autoptr(RsTake) take = rs_take_new();
    STRUM(take, 0, bass, 67);
    RsNote *note = rs_take_note(take, 1);
    note->techniques = RS_TECHNIQUE_HARMONIC;
    note->string = 3;
    note->fret = 12;
    hear(take);
    g_assert_cmphex(rs_take_note(take, 1)->techniques, ==, bass == 50 ? RS_TECHNIQUE_HARMONIC : 0);
  }
}

/* A line at the twelfth fret, with dead strokes whose pitch lies only at the first. */
static void test_dead_notes(void) {
  const int pitches[] = {69, 72, 74, 76, 79, 76, 74, 72, 69, 67, 64, 62};
  g_autoptr(RsTake) plain = rs_take_new();
  g_autoptr(RsTake) take = rs_take_new();
  for (size_t i = 0; i < G_N_ELEMENTS(pitches); i++) {
    add(plain, 0.3 * i, 0.14, pitches[i]);
    add(take, 0.3 * i, 0.14, pitches[i]);
    add(take, 0.3 * i + 0.15, 0.05, i % 2 ? 41 : pitches[i])->techniques = RS_TECHNIQUE_DEAD;
  }
  for (RsTake **each = (RsTake *[]){plain, take, NULL}; *each; each++) {
    rs_fingering_assign(*each);
    rs_take_note(*each, 0)->string = 3;
    rs_take_note(*each, 0)->edited = RS_EDITED_STRING;
    rs_fingering_follow(*each, 0);
  }
  for (guint i = 0; i < plain->notes->len; i++) {
    int string = rs_take_note(plain, i)->string;
    g_assert_cmpint(rs_take_note(take, 2 * i)->string, ==, string);
    g_assert_cmpint(rs_take_note(take, 2 * i + 1)->string, ==, i % 2 ? 6 : string);
  }
}

static void test_dead_note_in_chord(void) {
  g_autoptr(RsTake) take = rs_take_new();
  STRUM(take, 0, 48, 53, 55);
  rs_take_note(take, 1)->techniques = RS_TECHNIQUE_DEAD;
  rs_take_note(take, 1)->string = 5;
  rs_fingering_assign(take);
  g_assert_cmpint(rs_take_note(take, 0)->string, ==, 6);
  g_assert_cmpint(rs_take_note(take, 1)->string, ==, 5);
  g_assert_cmpint(rs_take_note(take, 2)->string, <, 5);
}

/* Strums of one barre chord, each of which misses other strings. */
static void test_held_shape(void) {
  g_autoptr(RsTake) take = rs_take_new();
  STRUM(take, 0, 45, 52, 57, 61, 64, 69);
  STRUM(take, 0.5, 45, 52, 57, 61, 64);
  STRUM(take, 1, 52, 57, 61, 64);
  STRUM(take, 1.5, 45, 52, 57, 61);
  hear(take);
  assert_places(take, "6:5 5:7 4:7 3:6 2:5 1:5 6:5 5:7 4:7 3:6 2:5 "
                      "5:7 4:7 3:6 2:5 6:5 5:7 4:7 3:6");
}

static void test_power_chords(void) {
  g_autoptr(RsTake) take = rs_take_new();
  STRUM(take, 0, 40, 47, 52);
  STRUM(take, 0.5, 43, 50, 55);
  STRUM(take, 1, 40, 47);
  STRUM(take, 1.5, 43, 50);
  rs_fingering_assign(take);
  assert_places(take, "6:0 5:2 4:2 6:3 5:5 4:5 6:0 5:2 6:3 5:5");
}

static void test_moving_power_chords(void) {
  g_autoptr(RsTake) take = rs_take_new();
  const int roots[] = {40, 43, 45, 43, 46, 45};
  for (size_t i = 0; i < G_N_ELEMENTS(roots); i++)
    STRUM(take, 0.5 * i, roots[i], roots[i] + 7);
  STRUM(take, 3, 40, 52, 59);
  rs_fingering_assign(take);
  assert_places(take, "6:0 5:2 6:3 5:5 6:5 5:7 6:3 5:5 6:6 5:8 6:5 5:7 6:0 5:7 4:9");
}

#define RIFF_NOTES 6

/* A riff four times, with other notes between. */
static RsTake *play_riffs(void) {
  const int riff[RIFF_NOTES] = {57, 60, 62, 64, 62, 59};
  RsTake *take = rs_take_new();
  for (int time = 0; time < 4; time++) {
    for (int i = 0; i < RIFF_NOTES; i++)
      add(take, 4 * time + i * 0.25, 0.24, riff[i]);
    add(take, 4 * time + 2.5, 0.3, 65 + time);
  }
  rs_fingering_assign(take);
  return take;
}

static bool riffs_agree(const RsTake *take, guint time) {
  bool agree = true;
  for (guint i = 0; i < RIFF_NOTES; i++)
    agree &=
        rs_take_note(take, i)->string == rs_take_note(take, time * (RIFF_NOTES + 1) + i)->string;
  return agree;
}

static void place(RsTake *take, guint index, int string) {
  rs_take_note(take, index)->string = string;
  rs_take_note(take, index)->edited = RS_EDITED_STRING;
  rs_take_fit_frets(take);
}

static guint change_repeats(RsTake *take, guint index) {
  guint occurrences = 0;
  g_autoptr(GArray) changes =
      rs_fingering_find_repeats(take, rs_take_note(take, index)->id, &occurrences);
  for (guint i = 0; i < changes->len; i++)
    move_note(g_array_index(changes, RsFingeringChange, i), (RsTimbre){0}, take);
  return occurrences;
}

static void test_riff_repeats(void) {
  g_autoptr(RsTake) take = play_riffs();
  g_assert_true(riffs_agree(take, 1) && riffs_agree(take, 2) && riffs_agree(take, 3));
  g_assert_cmpuint(change_repeats(take, 0), ==, 0);
  place(take, 0, 6);
  place(take, 1, 5);
  place(take, 2 * (RIFF_NOTES + 1), 5);
  g_assert_cmpuint(change_repeats(take, 1), ==, 2);
  g_assert_true(riffs_agree(take, 1) && !riffs_agree(take, 2) && riffs_agree(take, 3));
}

static void test_chord_repeats(void) {
  g_autoptr(RsTake) take = rs_take_new();
  STRUM(take, 0, 50, 57, 62, 66);
  STRUM(take, 1, 48, 52, 55, 60);
  STRUM(take, 2, 57, 62, 66);
  rs_fingering_assign(take);
  for (guint i = 0; i < 4; i++)
    place(take, i, 5 - (int)i);
  g_assert_cmpuint(change_repeats(take, 0), ==, 1);
  assert_places(take, "5:5 4:7 3:7 2:7 5:3 4:2 3:0 2:1 4:7 3:7 2:7");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_set_nonfatal_assertions();
  g_test_add_func("/hands/a-doubtful-note-out-of-reach-is-a-ghost", test_ghost);
  g_test_add_func("/hands/edited-imported-mistuned-and-playable-notes-stay", test_spared);
  g_test_add_func("/hands/a-doubtful-leap-there-and-back-is-a-ghost", test_leap);
  g_test_add_func("/hands/a-note-ends-when-the-hand-moves-away", test_letting_go);
  g_test_add_func("/hands/impossible-techniques-yield", test_techniques_yield);
  g_test_add_func("/hands/a-harmonic-keeps-its-place-while-its-string-has-it", test_harmonic);
  g_test_add_func("/hands/a-heard-harmonic-over-a-stopped-note-yields", test_harmonic_in_chord);
  g_test_add_func("/hands/dead-notes-follow-the-hand-and-do-not-lead-it", test_dead_notes);
  g_test_add_func("/hands/a-dead-note-keeps-its-string-in-a-chord", test_dead_note_in_chord);
  g_test_add_func("/hands/a-held-chord-keeps-its-shape", test_held_shape);
  g_test_add_func("/hands/power-chords-lie-on-neighbouring-strings", test_power_chords);
  g_test_add_func("/hands/a-power-chord-moves-along-its-strings", test_moving_power_chords);
  g_test_add_func("/hands/a-corrected-riff-is-offered-to-its-repeats", test_riff_repeats);
  g_test_add_func("/hands/a-corrected-chord-is-offered-to-its-repeats", test_chord_repeats);
  return g_test_run();
}
