/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/editor/editor-actions.h"
#include "app/fretboard/fretboard-click.h"
#include "app/fretboard/fretboard-neck.h"
#include "formats/formats.h"
#include "formats/take/take-file.h"
#include "music/edits.h"
#include "support/takes.h"
#include "transcribe/fingering/fingering.h"

#include <glib/gstdio.h>

typedef struct {
  RsDocument *document;
  RsEditor *editor;
  GtkWidget *window;
  const RsTake *take;
  int auditions;
  int notices;
} Desk;

static void count(int *counter) {
  (*counter)++;
}

/* A bar of C D E F in quarter notes, of which the E is doubtful; then an E5 chord and a rest. */
static void set_up(Desk *desk, const void *unused) {
  static const struct {
    double onset;
    int string;
    int fret;
  } places[] = {{0, 5, 3}, {0.5, 4, 0}, {1, 4, 2}, {1.5, 4, 3}, {2, 6, 0}, {2.01, 5, 2}};
  RsTake *take = rs_take_new();
  take->transcribed = true;
  for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
    RsNote note =
        rs_note_make(places[i].onset, places[i].onset + 0.5,
                     rs_instrument_pitch_at(&take->instrument, places[i].string, places[i].fret));
    note.string = places[i].string;
    note.fret = places[i].fret;
    note.confidence = i == 2 ? 0.1f : 1;
    rs_take_add_note(take, &note);
  }
  desk->take = take;
  desk->document = rs_document_new();
  rs_document_open(desk->document, take);
  desk->window = gtk_window_new();
  desk->editor = rs_editor_new(desk->document, desk->window);
  g_signal_connect_swapped(desk->document, "audition", G_CALLBACK(count), &desk->auditions);
  g_signal_connect_swapped(desk->document, "notice", G_CALLBACK(count), &desk->notices);
}

static void tear_down(Desk *desk, const void *unused) {
  gtk_window_destroy(GTK_WINDOW(desk->window));
  g_object_unref(desk->editor);
  g_object_unref(desk->document);
}

/* Names of actions, or digits to type, between spaces. */
static void act(Desk *desk, const char *script) {
  g_auto(GStrv) words = g_strsplit(script, " ", -1);
  for (char **word = words; *word; word++) {
    g_autofree char *name = g_strconcat("edit.", *word, NULL);
    if (g_ascii_isdigit(**word))
      rs_editor_type(desk->editor, **word);
    else
      g_assert_true(gtk_widget_activate_action(desk->window, name, NULL));
  }
}

static void assert_says(Desk *desk, const char *expected) {
  g_autofree char *description = NULL;
  g_object_get(desk->editor, "description", &description, NULL);
  g_assert_cmpstr(description, ==, expected);
}

static void test_moving(Desk *desk, const void *unused) {
  act(desk, "next next");
  assert_says(desk, "D3, string 4, fret 0, bar 1");
  act(desk, "above");
  assert_says(desk, "No note on string 3, bar 1");
  act(desk, "next-bar select-chord");
  assert_says(desk, "E2, B2, bar 2");
  act(desk, "next");
  g_assert_cmpint(rs_document_get_selection(desk->document)->kind, ==, RS_SELECTION_CARET);
  act(desk, "previous previous extend");
  assert_says(desk, "3 notes, bars 1 to 2");
  act(desk, "extend-back extend-back");
  assert_says(desk, "2 notes, bar 1");
}

static void test_two_digits(Desk *desk, const void *unused) {
  act(desk, "first 1 2");
  assert_says(desk, "A3, string 5, fret 12, bar 1");
  act(desk, "undo");
  assert_says(desk, "C3, string 5, fret 3, bar 1");
  g_assert_false(rs_document_can_undo(desk->document));
  act(desk, "7 5");
  assert_says(desk, "D3, string 5, fret 5, bar 1");
  act(desk, "above above 1 0");
  assert_says(desk, "F4, string 3, fret 10, bar 1");
  g_assert_cmpuint(desk->take->notes->len, ==, 7);
}

static void test_phrase_follows(Desk *desk, const void *unused) {
  act(desk, "first confirm next next");
  desk->auditions = 0;
  rs_fretboard_click(desk->document, 6, 12, false);
  g_assert_cmpint(desk->auditions, ==, 1);
  assert_says(desk, "E3, string 6, fret 12, bar 1");
  g_assert_cmpint(rs_take_note(desk->take, 3)->fret, >, 3);
  g_assert_cmpint(rs_take_note(desk->take, 0)->fret, ==, 3);
}

static void test_chord_by_clicks(Desk *desk, const void *unused) {
  act(desk, "last");
  rs_fretboard_click(desk->document, 4, 2, true);
  act(desk, "select-chord");
  assert_says(desk, "E2, B2, E3, bar 2");
  rs_fretboard_click(desk->document, 5, 2, true);
  act(desk, "select-chord");
  assert_says(desk, "E2, E3, bar 2");
}

static void assert_chord_at(Desk *desk, double seconds, const char *expected) {
  g_autofree char *label = NULL;
  for (guint i = 0; i < desk->take->chords->len && !label; i++) {
    const RsChordSpan *span = &g_array_index(desk->take->chords, RsChordSpan, i);
    if (span->start_seconds <= seconds && seconds < span->end_seconds)
      label = rs_chord_format(span->chord, rs_take_idea(desk->take, 0)->key);
  }
  g_assert_cmpstr(label, ==, expected);
}

/* A bar of open E and one of open A, whose seventh was heard only in the spectrum. */
static void open_strums(Desk *desk) {
  static const int frets[2][6] = {{0, 0, 1, 2, 2, 0}, {0, 2, 2, 2, 0, -1}};
  static const RsChordSpan names[] = {{0, 2, {RS_CHORD_MAJOR, 4, 4}}, {2, 4, {RS_CHORD_7, 9, 9}}};
  RsTake *take = rs_take_new();
  for (int bar = 0; bar < 2; bar++)
    for (int string = 1; string <= 6; string++)
      rs_edit_insert(take, 2 * bar, 2 * bar + 2, string, frets[bar][string - 1]);
  g_array_append_vals(take->chords, names, G_N_ELEMENTS(names));
  desk->take = take;
  rs_document_open(desk->document, take);
}

static void test_chord_names_follow(Desk *desk, const void *unused) {
  open_strums(desk);
  rs_document_select_place(desk->document, 0, 3);
  act(desk, "semitone-down");
  assert_chord_at(desk, 1, "E:min");
  assert_chord_at(desk, 3, "A:7");
  g_assert_cmpuint(desk->take->chords->len, ==, 2);
  act(desk, "undo");
  assert_chord_at(desk, 1, "E:maj");
  g_assert_false(rs_document_can_undo(desk->document));

  g_array_index(rs_document_begin_edit(desk->document)->chords, RsChordSpan, 0).edited = true;
  rs_document_end_edit(desk->document);
  act(desk, "semitone-down");
  assert_chord_at(desk, 1, "E:maj");
}

static void test_refusals(Desk *desk, const void *unused) {
  g_autoptr(RsTake) before = rs_take_copy(desk->take);
  act(desk, "last string-down"); /* the E has no other string to go to */
  act(desk, "below semitone-down string-up");
  g_assert_cmpint(desk->notices, ==, 3);
  g_assert_false(rs_document_can_undo(desk->document));
  rs_assert_same_take(desk->take, before);
}

static void test_doubts(Desk *desk, const void *unused) {
  act(desk, "last next-doubtful");
  assert_says(desk, "E3, string 4, fret 2, doubtful, bar 1");
  act(desk, "confirm");
  assert_says(desk, "E3, string 4, fret 2, bar 1");
}

static void test_passage(Desk *desk, const void *unused) {
  act(desk, "first extend extend extend 8");
  for (guint i = 0; i < 4; i++)
    g_assert_cmpint(ABS(rs_take_note(desk->take, i)->fret - 8), <=, 3);
  act(desk, "copy last next paste semitone-up");
  assert_says(desk, "4 notes, bars 2 to 3");
  g_assert_cmpint(rs_take_note(desk->take, 9)->pitch, ==, 54);
  g_assert_cmpfloat_with_epsilon(rs_take_note(desk->take, 9)->onset_seconds, 4, 0.02);
  act(desk, "trim");
  g_assert_cmpuint(desk->take->notes->len, ==, 4);
}

static void test_capo(Desk *desk, const void *unused) {
  RsTake *take = rs_document_begin_edit(desk->document);
  take->instrument.capo = 2;
  rs_fingering_assign(take);
  rs_document_end_edit(desk->document);
  act(desk, "first");
  g_assert_cmpint(rs_take_note(desk->take, 0)->pitch, ==, 48);
  g_assert_cmpint(rs_take_note(desk->take, 0)->fret % 5, ==, 1);
  g_assert_cmpint(rs_take_note(desk->take, 4)->string, ==, 0);
  act(desk, "undo");
  g_assert_cmpint(rs_take_note(desk->take, 4)->string, ==, 6);
}

static void assert_opens_again(const RsTake *take) {
  g_autoptr(GError) error = NULL;
  g_autofree char *path = NULL;
  g_close(g_file_open_tmp("take-XXXXXX.json", &path, NULL), NULL);
  g_assert_true(rs_export(take, path, &(RsExportOptions){0}, NULL));
  g_autoptr(RsTake) loaded = rs_take_file_load(path, &error);
  g_unlink(path);
  g_assert_no_error(error);
  rs_assert_same_take(take, loaded);
}

static void test_any_keys(Desk *desk, const void *unused) {
  g_autoptr(GRand) random = g_rand_new_with_seed(4);
  g_autoptr(RsTake) original = rs_take_copy(desk->take);
  size_t known;
  const RsAction *actions = rs_editor_actions(&known);
  for (int round = 0; round < 40; round++) {
    for (int i = 0; i < 100; i++) {
      act(desk, actions[g_rand_int_range(random, 0, (int)known)].name);
      int string = g_rand_int_range(random, 1, 7);
      int fret = g_rand_int_range(random, 0, 23);
      if (fret % 7 == 0)
        rs_editor_type(desk->editor, '0' + string);
      else if (fret % 7 == 1)
        rs_fretboard_click(desk->document, string, fret, g_rand_boolean(random));
    }
    assert_opens_again(desk->take);
    g_assert_true(rs_document_can_undo(desk->document));
    while (rs_document_can_undo(desk->document))
      act(desk, "undo");
    rs_assert_same_take(desk->take, original);
  }
}

static void test_keys_are_distinct(void) {
  g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  size_t known;
  const RsAction *actions = rs_editor_actions(&known);
  for (size_t i = 0; i < known; i++) {
    g_auto(GStrv) keys = g_strsplit(actions[i].keys, " ", -1);
    for (char **key = keys; *key; key++) {
      g_assert_true(gtk_accelerator_parse(*key, NULL, NULL));
      g_assert_true(g_hash_table_add(taken, g_strdup(*key)));
    }
  }
}

static void test_every_place_can_be_clicked(void) {
  RsInstrument instrument = rs_instrument_standard();
  for (int variant = 0; variant < 8; variant++) {
    instrument.capo = variant & 1 ? 3 : 0;
    RsNeck neck = rs_neck_lay_out(&instrument, variant & 2, variant & 4 ? 360 : 1440, 160);
    g_assert_cmpint(rs_neck_x(&neck, 0) > rs_neck_x(&neck, 1), ==, neck.left_handed);
    for (int string = 1; string <= instrument.string_count; string++) {
      for (int fret = 0; fret <= rs_instrument_last_fret(&instrument); fret++) {
        int found[2];
        g_assert_true(rs_neck_find(&neck, rs_neck_x(&neck, fret), rs_neck_y(&neck, string),
                                   &found[0], &found[1]));
        g_assert_true(found[0] == string && found[1] == fret);
      }
    }
  }
}

static void add(const char *path, void (*test)(Desk *, const void *)) {
  g_test_add(path, Desk, NULL, set_up, test, tear_down);
}

int main(int argc, char **argv) {
  gtk_test_init(&argc, &argv, NULL);
  add("/editor/arrows-move-and-select", test_moving);
  add("/editor/two-digits-are-one-fret-and-one-step", test_two_digits);
  add("/editor/a-click-moves-the-phrase-but-not-set-notes", test_phrase_follows);
  add("/editor/clicks-add-to-and-take-from-a-chord", test_chord_by_clicks);
  add("/editor/chord-names-follow-corrections", test_chord_names_follow);
  add("/editor/impossible-edits-say-why-and-change-nothing", test_refusals);
  add("/editor/doubtful-notes-are-found-and-confirmed", test_doubts);
  add("/editor/a-passage-is-fingered-pasted-and-trimmed", test_passage);
  add("/editor/a-capo-fingers-the-take-again", test_capo);
  add("/editor/any-keys-and-clicks-undone-give-back-the-take", test_any_keys);
  g_test_add_func("/editor/keys-are-distinct", test_keys_are_distinct);
  g_test_add_func("/fretboard/every-place-can-be-clicked", test_every_place_can_be_clicked);
  return g_test_run();
}
