/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/edits.h"

/* As heard: G A B C on the G string, half a second each. Their ids are 1 to 4. */
static RsTake *heard_take(void) {
  static const int frets[] = {0, 2, 4, 5};
  RsTake *take = rs_take_new();
  for (size_t i = 0; i < G_N_ELEMENTS(frets); i++) {
    RsNote note = rs_note_make(1 + 0.5 * i, 1.5 + 0.5 * i, 55 + frets[i]);
    note.string = 3;
    note.fret = frets[i];
    rs_take_add_note(take, &note);
  }
  return take;
}

static GArray *ids_from(guint32 first, guint32 last) {
  GArray *ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (guint32 id = first; id <= last; id++)
    g_array_append_val(ids, id);
  return ids;
}

/* Each note as "onset-offset string/fret", in tenths of a second. */
static void assert_notes(const RsTake *take, const char *expected) {
  g_autoptr(GString) text = g_string_new(NULL);
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    g_string_append_printf(text, "%s%.0f-%.0f %d/%d", i ? ", " : "", 10 * note->onset_seconds,
                           10 * note->offset_seconds, note->string, note->fret);
    if (note->string)
      g_assert_cmpint(rs_instrument_pitch_at(&take->instrument, note->string, note->fret), ==,
                      note->pitch);
  }
  g_assert_cmpstr(text->str, ==, expected);
}

static void assert_place(const RsTake *take, guint32 id, int pitch, int string, int fret,
                         bool harmonic) {
  const RsNote *note = rs_take_find_note(take, id);
  g_assert_cmpint(note->pitch, ==, pitch);
  g_assert_cmpint(note->string, ==, string);
  g_assert_cmpint(note->fret, ==, fret);
  g_assert_cmpint((note->techniques & RS_TECHNIQUE_HARMONIC) != 0, ==, harmonic);
}

static void test_harmonics(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(GArray) open = ids_from(1, 1), heard = ids_from(2, 2), typed = ids_from(3, 3);
  rs_edit_toggle_technique(take, open, RS_TECHNIQUE_HARMONIC);
  assert_place(take, 1, 55, 3, 0, false);
  rs_edit_toggle_technique(take, heard, RS_TECHNIQUE_HARMONIC);
  assert_place(take, 2, 57, 5, 12, true);

  rs_edit_place(take, 3, 3, 7);
  rs_edit_toggle_technique(take, typed, RS_TECHNIQUE_HARMONIC);
  assert_place(take, 3, 74, 3, 7, true);
  rs_edit_place(take, 3, 3, 5);
  assert_place(take, 3, 79, 3, 5, true);
  rs_edit_toggle_technique(take, typed, RS_TECHNIQUE_HARMONIC);
  assert_place(take, 3, 60, 3, 5, false);
  rs_edit_transpose(take, heard, 1);
  assert_place(take, 2, 58, 5, 13, false);
}

static void test_transcribing_again_keeps_edits(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(RsTake) again = heard_take();
  g_autoptr(GArray) third = ids_from(3, 3);
  g_autoptr(GArray) fourth = ids_from(4, 4);
  rs_edit_place(take, 1, 4, 5);
  rs_edit_place(take, 2, 3, 3);
  rs_edit_place(take, 2, 3, 1);
  rs_edit_delete(take, third);
  rs_edit_retime(take, fourth, 0.5, 0.5);
  for (guint i = 0; i < again->notes->len; i++)
    rs_take_note(again, i)->onset_seconds += 0.01;
  RsNote new_note = rs_note_make(4, 5, 64);
  new_note.string = 1;
  rs_take_add_note(again, &new_note);
  rs_edit_merge_analysis(take, again);
  assert_notes(take, "10-15 4/5, 15-20 3/1, 30-35 3/5, 40-50 1/0");
}

static void test_analysis_keeps_chosen_harmony_and_beats(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(RsTake) again = heard_take();
  const RsChordSpan named = {1, 2, {RS_CHORD_MINOR, 4, 4}, true};
  const RsChordSpan found = {1.5, 3, {RS_CHORD_MAJOR, 7, 7}, false};
  g_array_append_val(take->chords, named);
  g_array_append_val(again->chords, found);
  rs_take_idea(take, 0)->key_edited = true;
  rs_take_idea(take, 0)->grid.source = RS_BEATS_USER;
  rs_take_idea(again, 0)->key.tonic = 7;
  rs_beat_grid_set_steady(&rs_take_idea(again, 0)->grid, 77, 0);
  rs_edit_merge_analysis(take, again);
  g_assert_cmpint(rs_take_idea(take, 0)->key.tonic, ==, 0);
  g_assert_cmpfloat(rs_beat_grid_tempo(&rs_take_idea(take, 0)->grid), ==, RS_DEFAULT_TEMPO);
  g_assert_cmpuint(take->chords->len, ==, 2);
  g_assert_cmpint(g_array_index(take->chords, RsChordSpan, 0).chord.root, ==, 4);
  g_assert_cmpfloat(g_array_index(take->chords, RsChordSpan, 1).start_seconds, ==, 2);
}

static void test_edits_undone_during_analysis(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(RsTake) heard = heard_take();
  g_autoptr(RsTake) analysed = heard_take();
  g_autoptr(GArray) third = ids_from(3, 3);
  rs_edit_place(analysed, 1, 4, 5);
  rs_edit_place(analysed, 2, 3, 1);
  rs_edit_delete(analysed, third);
  rs_beat_grid_set_steady(&rs_take_idea(analysed, 0)->grid, 77, 0);
  rs_take_idea(analysed, 0)->grid.source = RS_BEATS_USER;
  rs_take_replace_heard_notes(analysed, heard->notes);
  rs_edit_merge_analysis(take, analysed);
  assert_notes(take, "10-15 3/0, 15-20 3/2, 20-25 3/4, 25-30 3/5");
  g_assert_cmpfloat(rs_beat_grid_tempo(&rs_take_idea(take, 0)->grid), ==, RS_DEFAULT_TEMPO);
}

static void test_found_chord_goes_on_after_a_named_one(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(RsTake) again = heard_take();
  const RsChordSpan named = {1, 2, {RS_CHORD_MINOR, 4, 4}, true};
  const RsChordSpan found = {0, 3, {RS_CHORD_MAJOR, 7, 7}, false};
  g_array_append_val(take->chords, named);
  g_array_append_val(again->chords, found);
  rs_edit_merge_analysis(take, again);
  g_assert_cmpuint(take->chords->len, ==, 3);
  g_assert_cmpfloat(g_array_index(take->chords, RsChordSpan, 2).start_seconds, ==, 2);
}

static void test_a_full_take_stays_readable(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(GArray) first = ids_from(1, 1);
  g_array_set_size(take->rejected, RS_MAX_TAKE_NOTES);
  rs_edit_delete(take, first);
  g_assert_cmpuint(take->rejected->len, ==, RS_MAX_TAKE_NOTES);
  g_array_set_size(take->notes, RS_MAX_TAKE_NOTES);
  g_assert_cmpuint(rs_edit_insert(take, 5, 6, 1, 0), ==, 0);
}

static void test_transposing(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(GArray) all = ids_from(1, 4);
  g_assert_false(rs_edit_transpose(take, all, -16));
  g_assert_cmpuint(take->rejected->len, ==, 0);
  g_assert_true(rs_edit_transpose(take, all, -1));
  assert_notes(take, "10-15 0/0, 15-20 3/1, 20-25 3/3, 25-30 3/4");
}

static void test_splitting_and_joining(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(GArray) second = ids_from(2, 2);
  g_autoptr(GArray) last = ids_from(4, 4);
  g_assert_true(rs_edit_split(take, second, 1.7));
  assert_notes(take, "10-15 3/0, 15-17 3/2, 17-20 3/2, 20-25 3/4, 25-30 3/5");
  g_assert_true(rs_edit_join(take, second));
  g_assert_true(rs_edit_join(take, second));
  g_assert_false(rs_edit_join(take, last));
  assert_notes(take, "10-15 3/0, 15-25 3/2, 25-30 3/5");
}

static void test_timing_has_limits(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(GArray) first = ids_from(1, 1);
  g_assert_false(rs_edit_retime(take, first, -1.1, -1.1));
  g_assert_false(rs_edit_retime(take, first, 0, -0.5));
  g_assert_false(rs_edit_lengthen(take, first, 0.1));
  g_assert_true(rs_edit_retime(take, first, -0.2, -0.2));
  g_assert_true(rs_edit_lengthen(take, first, 5));
  assert_notes(take, "8-15 3/0, 15-20 3/2, 20-25 3/4, 25-30 3/5");
}

static void test_inserting_pasting_and_trimming(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(GArray) copied = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_array_append_vals(copied, take->notes->data, 2);
  g_assert_cmpuint(rs_edit_insert(take, 1.2, 1.5, 7, 0), ==, 0);
  g_assert_cmpuint(rs_edit_insert(take, 1.2, 1.5, 3, 9), ==, 5);
  g_autoptr(GArray) pasted = rs_edit_paste(take, copied, 2.5);
  assert_notes(take, "10-12 3/0, 12-15 3/9, 15-20 3/2, 20-25 3/4, 25-30 3/0, 30-35 3/2");
  rs_edit_trim(take, pasted);
  assert_notes(take, "25-30 3/0, 30-35 3/2");
  g_array_unref(rs_edit_paste(take, copied, -0.6));
  assert_notes(take, "0-0 3/0, 0-4 3/2, 25-30 3/0, 30-35 3/2");
}

static void test_techniques(void) {
  g_autoptr(RsTake) take = heard_take();
  g_autoptr(GArray) second = ids_from(2, 2);
  const RsNote *note = rs_take_note(take, 1);
  rs_edit_toggle_technique(take, second, RS_TECHNIQUE_SLIDE);
  rs_edit_toggle_technique(take, second, RS_TECHNIQUE_HAMMER);
  g_assert_cmpuint(note->techniques, ==, RS_TECHNIQUE_HAMMER);
  rs_edit_set_bend(take, second, 100);
  g_assert_cmpfloat(rs_note_bend_at(note, 1), ==, 100);
  rs_edit_toggle_technique(take, second, RS_TECHNIQUE_RELEASE);
  g_assert_cmpint(rs_note_bend_cents(note), ==, 100);
  g_assert_cmpfloat(rs_note_bend_at(note, 1), ==, 0);
  rs_edit_toggle_technique(take, second, RS_TECHNIQUE_BEND);
  g_assert_cmpuint(note->techniques, ==, RS_TECHNIQUE_HAMMER);
  g_assert_cmpuint(note->edited, ==, RS_EDITED_TECHNIQUES);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/edits/transcribing-again-keeps-them", test_transcribing_again_keeps_edits);
  g_test_add_func("/edits/analysis-keeps-chosen-harmony-and-beats",
                  test_analysis_keeps_chosen_harmony_and_beats);
  g_test_add_func("/edits/undone-during-analysis-lose-no-note", test_edits_undone_during_analysis);
  g_test_add_func("/edits/a-found-chord-goes-on-after-a-named-one",
                  test_found_chord_goes_on_after_a_named_one);
  g_test_add_func("/edits/a-full-take-stays-readable", test_a_full_take_stays_readable);
  g_test_add_func("/edits/transposing-keeps-strings-and-range", test_transposing);
  g_test_add_func("/edits/splitting-and-joining", test_splitting_and_joining);
  g_test_add_func("/edits/timing-has-limits", test_timing_has_limits);
  g_test_add_func("/edits/inserting-pasting-and-trimming", test_inserting_pasting_and_trimming);
  g_test_add_func("/edits/techniques-go-on-and-off", test_techniques);
  g_test_add_func("/edits/a-harmonic-keeps-a-heard-pitch-or-a-typed-fret", test_harmonics);
  return g_test_run();
}
