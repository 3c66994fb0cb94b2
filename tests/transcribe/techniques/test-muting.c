/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/render.h"
#include "transcribe/harmony/chords.h"
#include "transcribe/techniques/dead-strokes.h"
#include "transcribe/techniques/muting.h"

#include <math.h>

#define START_SECONDS 2.0
#define STEP_SECONDS 0.25
#define ROOT 45

/* A power chord for each letter: o is open, s is cut short, m is under the palm and x is dead. A
 * space is a rest. */
static GArray *write_riff(const char *strokes) {
  GArray *notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  for (int i = 0; strokes[i]; i++) {
    for (int voice = 0; voice < 2 && strokes[i] != ' '; voice++) {
      double onset = START_SECONDS + i * STEP_SECONDS + 0.004 * voice;
      double seconds = STEP_SECONDS * (strokes[i] == 's' ? 0.45 : 0.85);
      RsNote note = rs_note_make(onset, onset + seconds, ROOT + 7 * voice);
      note.string = 5 - voice;
      note.fret = 2 * voice;
      note.techniques = strokes[i] == 'm'   ? RS_TECHNIQUE_MUTE
                        : strokes[i] == 'x' ? RS_TECHNIQUE_DEAD
                                            : 0;
      g_array_append_val(notes, note);
    }
  }
  return notes;
}

/* The notes that have a pitch, without their marks. */
static RsTake *hear(const GArray *played) {
  RsTake *take = rs_take_new();
  for (guint i = 0; i < played->len; i++) {
    RsNote note = g_array_index(played, RsNote, i);
    bool dead = note.techniques & RS_TECHNIQUE_DEAD;
    note.techniques = 0;
    if (!dead)
      rs_take_add_note(take, &note);
  }
  return take;
}

static void assert_written(const RsTake *take, const char *expected) {
  g_autofree char *written = g_strnfill(strlen(expected), ' ');
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    long step = lround((note->onset_seconds - START_SECONDS) / STEP_SECONDS);
    g_assert_true(step >= 0 && step < (long)strlen(expected));
    g_assert_cmpfloat_with_epsilon(note->onset_seconds, START_SECONDS + step * STEP_SECONDS, 0.02);
    written[step] = (char)(note->techniques & RS_TECHNIQUE_MUTE   ? 'm'
                           : note->techniques & RS_TECHNIQUE_DEAD ? 'x'
                                                                  : 'o');
  }
  g_assert_cmpstr(written, ==, expected);
}

static RsSignal *render(const GArray *played) {
  return rs_render_signal(&g_array_index(played, RsNote, 0), played->len);
}

static void assert_heard(const char *strokes, const char *expected) {
  g_autoptr(GArray) played = write_riff(strokes);
  g_autoptr(RsSignal) signal = render(played);
  g_autoptr(RsTake) take = hear(played);
  rs_muting_mark(take->notes, signal);
  rs_dead_strokes_add(take, signal);
  assert_written(take, expected);
}

static void test_muted_passages_are_marked(void) {
  assert_heard("oooommmmmmoooommmm", "oooommmmmmoooommmm");
}

static void test_open_accent_breaks_a_passage(void) {
  assert_heard("mmmmommmm", "mmmmommmm");
}

static void test_one_dull_stroke_is_not_marked(void) {
  assert_heard("ooomooo", "ooooooo");
}

static void test_staccato_is_not_muting(void) {
  assert_heard("ssssssss", "oooooooo");
}

static void test_dead_strokes_are_written(void) {
  assert_heard("o xxo xxoxo", "o xxo xxoxo");
}

static void test_handling_outside_the_playing_is_not(void) {
  assert_heard("xx oooo xx", "   oooo   ");
}

/* The same sound as a dead stroke, but it keeps time before and after the guitar. */
static void test_drum_in_the_rests_is_not(void) {
  assert_heard("x x x oxoxoxo x x", "      o o o o    ");
}

static void test_dead_stroke_lies_under_the_hand(void) {
  g_autoptr(GArray) played = write_riff("oxxo");
  g_autoptr(RsSignal) signal = render(played);
  g_autoptr(RsTake) take = hear(played);
  rs_dead_strokes_add(take, signal);
  g_assert_cmpuint(take->notes->len, ==, 6);
  g_assert_cmpint(rs_take_note(take, 2)->pitch, ==, ROOT);
  g_assert_cmpint(rs_take_note(take, 2)->string, ==, 5);
}

static void test_deleted_dead_stroke_stays_away(void) {
  g_autoptr(GArray) played = write_riff("oxxxo");
  g_autoptr(RsSignal) signal = render(played);
  g_autoptr(RsTake) take = hear(played);
  g_array_append_val(take->rejected, g_array_index(played, RsNote, 4));
  rs_dead_strokes_add(take, signal);
  assert_written(take, "ox xo");
}

/* Chords are found again after an edit, when the dead notes are already there. */
static void test_dead_notes_name_no_chord(void) {
  g_autoptr(GArray) played = write_riff("xxxxxxxx");
  g_autoptr(RsTake) take = rs_take_new();
  g_array_append_vals(take->notes, played->data, played->len);
  rs_take_sort_notes(take);
  g_assert_true(rs_chords_find(take, NULL, NULL, NULL));
  g_assert_cmpuint(take->chords->len, ==, 1);
  g_assert_cmpint(g_array_index(take->chords, RsChordSpan, 0).chord.quality, ==, RS_CHORD_NONE);
}

static void test_no_notes_give_no_marks(void) {
  assert_heard("xxxx", "    ");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/muting/muted-passages-are-marked", test_muted_passages_are_marked);
  g_test_add_func("/muting/open-accent-breaks-a-passage", test_open_accent_breaks_a_passage);
  g_test_add_func("/muting/one-dull-stroke-is-not-marked", test_one_dull_stroke_is_not_marked);
  g_test_add_func("/muting/staccato-is-not-muting", test_staccato_is_not_muting);
  g_test_add_func("/muting/dead-strokes-are-written", test_dead_strokes_are_written);
  g_test_add_func("/muting/handling-outside-the-playing-is-not",
                  test_handling_outside_the_playing_is_not);
  g_test_add_func("/muting/drum-in-the-rests-is-not", test_drum_in_the_rests_is_not);
  g_test_add_func("/muting/dead-stroke-lies-under-the-hand", test_dead_stroke_lies_under_the_hand);
  g_test_add_func("/muting/deleted-dead-stroke-stays-away", test_deleted_dead_stroke_stays_away);
  g_test_add_func("/muting/dead-notes-name-no-chord", test_dead_notes_name_no_chord);
  g_test_add_func("/muting/no-notes-give-no-marks", test_no_notes_give_no_marks);
  return g_test_run();
}
