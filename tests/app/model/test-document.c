/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/corrections/editor-commands.h"
#include "formats/formats.h"
#include "formats/take/take-file.h"
#include "support/scratch.h"
#include "transcribe/analysis.h"

#define NOTES 16
#define STEP_SECONDS 0.5

static RsTake *make_riff(void) {
  static const int pitches[] = {45, 48, 50, 52, 55, 57, 60, 62};
  RsTake *take = rs_take_new();
  for (guint i = 0; i < NOTES; i++) {
    RsNote note = rs_note_make(1 + STEP_SECONDS * i, 1.4 + STEP_SECONDS * i,
                               pitches[i % G_N_ELEMENTS(pitches)]);
    rs_take_add_note(take, &note);
  }
  rs_analysis_complete(take);
  take->audio_path = g_strdup("/audio.wav");
  return take;
}

static RsDocument *open_riff(void) {
  RsDocument *document = rs_document_new();
  rs_document_open(document, make_riff());
  return document;
}

static const RsNote *note_at(RsDocument *document, guint index) {
  return rs_take_note(rs_document_get_take(document), index);
}

static guint count_notes(RsDocument *document) {
  return rs_document_get_take(document)->notes->len;
}

static void select_index(RsDocument *document, guint index) {
  rs_document_select_note(document, note_at(document, index)->id);
}

static void assert_same_notes(const RsTake *a, const RsTake *b) {
  g_assert_cmpuint(a->notes->len, ==, b->notes->len);
  g_assert_cmpuint(a->rejected->len, ==, b->rejected->len);
  for (guint i = 0; i < a->notes->len; i++) {
    const RsNote *x = rs_take_note(a, i);
    const RsNote *y = rs_take_note(b, i);
    g_assert_cmpfloat_with_epsilon(x->onset_seconds, y->onset_seconds, 1e-6);
    g_assert_cmpint(x->pitch, ==, y->pitch);
    g_assert_cmpint(x->string, ==, y->string);
    g_assert_cmpuint(x->techniques, ==, y->techniques);
    g_assert_cmpuint(x->edited, ==, y->edited);
  }
}

static void save_and_open_again(RsDocument *document) {
  g_autofree char *path = rs_scratch_path("take.json");
  g_assert_true(rs_export(rs_document_get_take(document), path, &(RsExportOptions){0}, NULL));
  rs_document_open(document, rs_take_file_load(path, NULL));
}

static void correct_at_random(RsDocument *document, GRand *random) {
  select_index(document, g_rand_int_range(random, 0, (int)count_notes(document)));
  int direction = g_rand_boolean(random) ? 1 : -1;
  switch (g_rand_int_range(random, 0, 7)) {
  case 0:
    rs_correct_delete(document);
    break;
  case 1:
    rs_correct_transpose(document, direction);
    break;
  case 2:
    rs_correct_change_string(document, direction);
    break;
  case 3:
    rs_correct_move(document, direction);
    break;
  case 4:
    rs_correct_technique(document, RS_TECHNIQUE_VIBRATO);
    break;
  case 5:
    rs_correct_split(document);
    break;
  default:
    rs_correct_confirm(document);
  }
}

static void test_any_corrections_are_discarded_and_brought_back(void) {
  g_autoptr(RsTake) heard = make_riff();
  for (guint seed = 0; seed < 20; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(RsDocument) document = open_riff();
    for (int i = 0; i < 12; i++)
      correct_at_random(document, random);
    save_and_open_again(document);
    g_autoptr(RsTake) corrected = rs_take_copy(rs_document_get_take(document));
    rs_document_discard_all_corrections(document);
    assert_same_notes(rs_document_get_take(document), heard);
    rs_document_undo(document);
    assert_same_notes(rs_document_get_take(document), corrected);
  }
}

static void test_trimmed_notes_come_back_in_the_selection(void) {
  g_autoptr(RsDocument) document = open_riff();
  rs_document_select_range(document, 2.9, 4.9);
  rs_correct_trim(document);
  select_index(document, 0);
  rs_correct_transpose(document, 1);
  save_and_open_again(document);
  g_assert_cmpuint(count_notes(document), ==, 4);

  rs_document_select_range(document, 0, 2.9);
  rs_document_discard_corrections(document);
  g_assert_cmpuint(count_notes(document), ==, 8);
  g_assert_cmpint(note_at(document, 4)->pitch, ==, 56);
}

static void test_moved_note_goes_back_to_its_place(void) {
  g_autoptr(RsTake) heard = make_riff();
  g_autoptr(RsDocument) document = open_riff();
  select_index(document, 3);
  rs_correct_move(document, 1);
  save_and_open_again(document);
  select_index(document, 3);
  rs_document_discard_corrections(document);
  assert_same_notes(rs_document_get_take(document), heard);
}

static void test_named_chord_is_discarded(void) {
  g_autoptr(RsDocument) document = open_riff();
  RsChord heard = g_array_index(rs_document_get_take(document)->chords, RsChordSpan, 0).chord;
  RsChordSpan *span = &g_array_index(rs_document_begin_edit(document)->chords, RsChordSpan, 0);
  span->chord = (RsChord){.root = 1, .bass = 1, .quality = RS_CHORD_MAJOR};
  span->edited = true;
  rs_document_end_edit(document);
  rs_document_discard_all_corrections(document);
  span = &g_array_index(rs_document_get_take(document)->chords, RsChordSpan, 0);
  g_assert_false(span->edited);
  g_assert_true(rs_chord_equal(span->chord, heard));
}

static void test_first_analysis_keeps_the_steps_to_undo(void) {
  g_autoptr(RsTake) analysed = make_riff();
  g_autoptr(RsDocument) document = rs_document_new();
  RsTake *live = make_riff();
  g_array_set_size(live->notes, NOTES / 2);
  live->transcribed = false;
  rs_document_open(document, live);
  select_index(document, 0);
  rs_correct_transpose(document, 1);
  select_index(document, 1);
  rs_correct_delete(document);
  rs_document_undo(document);

  rs_document_apply_analysis(document, analysed);
  g_assert_true(rs_document_get_take(document)->transcribed);
  g_assert_cmpuint(count_notes(document), ==, NOTES);
  g_assert_cmpint(note_at(document, 0)->pitch, ==, 46);
  rs_document_redo(document);
  g_assert_cmpuint(count_notes(document), ==, NOTES - 1);
  rs_document_undo(document);
  rs_document_undo(document);
  assert_same_notes(rs_document_get_take(document), analysed);
  g_assert_false(rs_document_can_undo(document));
}

static void test_steps_to_undo_move_with_the_take(void) {
  g_autoptr(RsDocument) shown = open_riff();
  g_autoptr(RsDocument) aside = rs_document_new();
  select_index(shown, 0);
  rs_correct_delete(shown);
  rs_document_move_from(aside, shown);
  rs_document_open(shown, NULL);
  g_assert_false(rs_document_can_undo(shown));
  rs_document_move_from(shown, aside);
  rs_document_undo(shown);
  g_assert_cmpuint(count_notes(shown), ==, NOTES);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/document/any-corrections-are-discarded-and-brought-back",
                  test_any_corrections_are_discarded_and_brought_back);
  g_test_add_func("/document/trimmed-notes-come-back-in-the-selection",
                  test_trimmed_notes_come_back_in_the_selection);
  g_test_add_func("/document/moved-note-goes-back-to-its-place",
                  test_moved_note_goes_back_to_its_place);
  g_test_add_func("/document/named-chord-is-discarded", test_named_chord_is_discarded);
  g_test_add_func("/document/first-analysis-keeps-the-steps-to-undo",
                  test_first_analysis_keeps_the_steps_to_undo);
  g_test_add_func("/document/steps-to-undo-move-with-the-take",
                  test_steps_to_undo_move_with_the_take);
  return g_test_run();
}
