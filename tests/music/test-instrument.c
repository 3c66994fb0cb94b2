/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/implied-instrument.h"
#include "music/note.h"
#include "music/pitch.h"

static void test_pitch_names_read_back(void) {
  for (int pitch = 0; pitch <= RS_MAX_PITCH; pitch++) {
    for (int flats = 0; flats < 2; flats++) {
      g_autofree char *name = rs_pitch_name(pitch, RS_NOTE_NAMES_LETTERS, flats);
      int read = -1;
      g_assert_true(rs_pitch_parse(name, &read));
      g_assert_cmpint(read, ==, pitch);
    }
  }
  g_autofree char *sung = rs_pitch_name(54, RS_NOTE_NAMES_SOLFEGE, false);
  g_assert_cmpstr(sung, ==, "Fá♯3");
}

static void test_frets_count_from_the_capo(void) {
  RsInstrument guitar = rs_instrument_standard();
  g_assert_true(rs_instrument_set_tuning(&guitar, "d2, a2, d3, g3, b3, e4", NULL));
  g_assert_cmpstr(rs_instrument_find_preset(&guitar)->id, ==, "drop-d");
  guitar.capo = 2;
  g_assert_cmpint(rs_instrument_pitch_at(&guitar, 6, 0), ==, 40);
  g_assert_cmpint(rs_instrument_fret_for(&guitar, 6, 39), ==, -1);
  g_assert_cmpint(rs_instrument_fret_for(&guitar, 1, 86), ==, 20);
  g_assert_cmpint(rs_instrument_fret_for(&guitar, 1, 87), ==, -1);
}

static void test_octaves_may_be_left_out(void) {
  static const char *const cases[][2] = {{"D A D F# A D", "D2,A2,D3,F#3,A3,D4"},
                                         {"c,g,c,g,c,e", "C2,G2,C3,G3,C4,E4"},
                                         {"Eb Ab Db Gb Bb Eb", "Eb2,Ab2,Db3,Gb3,Bb3,Eb4"},
                                         {"A E A D G B E", "A1,E2,A2,D3,G3,B3,E4"},
                                         {"D A D G", "D1,A1,D2,G2"},
                                         {"G C E A", "G4,C4,E4,A4"}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    RsInstrument guitar = rs_instrument_standard();
    g_assert_true(rs_instrument_set_tuning(&guitar, cases[i][0], NULL));
    g_autofree char *text = rs_instrument_format_tuning(&guitar);
    g_assert_cmpstr(text, ==, cases[i][1]);
  }
}

static void test_bad_tuning_changes_nothing(void) {
  static const char *const tunings[] = {"",         "banjo",        "E2,A,D,G,B,E",
                                        "E2,A2,D3", "E2,A2,D3,G33", "E2,E2,E2,E2,E2,E2,E2,E2,E2"};
  const RsInstrument standard = rs_instrument_standard();
  for (size_t i = 0; i < G_N_ELEMENTS(tunings); i++) {
    g_autoptr(GError) error = NULL;
    RsInstrument guitar = standard;
    g_assert_false(rs_instrument_set_tuning(&guitar, tunings[i], &error));
    g_assert_nonnull(error);
    g_assert_true(rs_instrument_equal(&guitar, &standard));
  }
}

static void test_strings_and_frets_imply_the_tuning(void) {
  static const struct {
    const char *tuning;
    int capo;
  } cases[] = {{"standard", 0},     {"standard", 3}, {"dadgad", 2},
               {"seven-string", 0}, {"bass", 0},     {"C2,G2,C3,G3,C4,E4", 0}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    RsInstrument played = rs_instrument_standard();
    g_assert_true(rs_instrument_set_tuning(&played, cases[i].tuning, NULL));
    played.capo = cases[i].capo;
    g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
    for (int n = 0; n < 3 * played.string_count; n++) {
      RsNote note = {.string = n % played.string_count + 1, .fret = n % 7};
      note.pitch = rs_instrument_pitch_at(&played, note.string, note.fret) + (n == 0);
      g_array_append_val(notes, note);
    }
    RsInstrument implied = rs_instrument_implied(notes);
    g_assert_true(rs_instrument_equal(&implied, &played));
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/instrument/pitch-names-read-back", test_pitch_names_read_back);
  g_test_add_func("/instrument/frets-count-from-the-capo", test_frets_count_from_the_capo);
  g_test_add_func("/instrument/octaves-may-be-left-out", test_octaves_may_be_left_out);
  g_test_add_func("/instrument/bad-tuning-changes-nothing", test_bad_tuning_changes_nothing);
  g_test_add_func("/instrument/strings-and-frets-imply-the-tuning",
                  test_strings_and_frets_imply_the_tuning);
  return g_test_run();
}
