/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/chord.h"

#include <gio/gio.h>

static RsChord parse(const char *text) {
  RsChord chord;
  g_autoptr(GError) error = NULL;
  rs_chord_parse(text, &chord, &error);
  g_assert_no_error(error);
  return chord;
}

static RsKey parse_key(const char *text) {
  RsKey key;
  g_assert_true(rs_key_parse(text, &key, NULL));
  return key;
}

static void test_round_trip(void) {
  for (int quality = RS_CHORD_NONE; quality < RS_CHORD_QUALITY_COUNT; quality++) {
    for (int i = 0; i < 144; i++) {
      RsChord chord = {quality, i % 12, i / 12};
      RsKey key = {i * 5 % 12, i % 2};
      g_auto(GStrv) texts = g_new0(char *, 4);
      texts[0] = rs_chord_format(chord, key);
      texts[1] = rs_chord_name(chord, key, RS_NOTE_NAMES_LETTERS);
      texts[2] = rs_chord_name(chord, key, RS_NOTE_NAMES_SOLFEGE);
      for (char **text = texts; *text; text++)
        if (!rs_chord_equal(parse(*text), chord))
          g_test_fail_printf("%s does not read back", *text);
    }
  }
}

static void test_spelling(void) {
  static const char *const cases[][5] = {
      {"A#", "C", "Bb:maj", "B♭", "♭VII"},
      {"Dbdim", "C", "C#:dim", "C♯dim", "♯i°"},
      {"D/Gb", "F", "D:maj/3", "D/F♯", "VI/♯1"},
      {"a-7", "C", "A:min7", "Am7", "vi7"},
      {"C", "Am", "C:maj", "C", "III"},
      {"E7/G#", "Am", "E:7/3", "E7/G♯", "V7/♯7"},
      {"Bm7(b5)", "C", "B:hdim7", "Bm7♭5", "viiø7"},
      {"Abm", "E", "G#:min", "G♯m", "iii"},
      {"Fadd9", "C", "F:maj(9)", "Fadd9", "IVadd9"},
      {"Cm/D#", "G", "C:min/b3", "Cm/E♭", "iv/♭6"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    RsChord chord = parse(cases[i][0]);
    RsKey key = parse_key(cases[i][1]);
    g_autofree char *harte = rs_chord_format(chord, key);
    g_autofree char *name = rs_chord_name(chord, key, RS_NOTE_NAMES_LETTERS);
    g_autofree char *degree = rs_chord_degree(chord, key);
    g_assert_cmpstr(harte, ==, cases[i][2]);
    g_assert_cmpstr(name, ==, cases[i][3]);
    g_assert_cmpstr(degree, ==, cases[i][4]);
  }
}

static void test_refusals(void) {
  static const char *const texts[] = {"",     "/",     "H",   "C/",     "Cmaj9",
                                      "C/14", "C/G/E", "7th", "C\xff/G"};
  for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
    RsChord chord = {RS_CHORD_7, 2, 2};
    g_autoptr(GError) error = NULL;
    g_assert_false(rs_chord_parse(texts[i], &chord, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT);
    g_assert_true(g_utf8_validate(error->message, -1, NULL));
    g_assert_cmpint(chord.root, ==, 2);
  }
}

static void test_keys(void) {
  g_assert_cmpint(rs_key_fifths(parse_key("Eb:major")), ==, -3);
  g_assert_cmpint(rs_key_fifths(parse_key("F#m")), ==, 3);
  g_assert_false(rs_key_parse("E:dorian", &(RsKey){0}, NULL));
  for (int i = 0; i < 24; i++) {
    g_autofree char *text = rs_key_format((RsKey){i % 12, i >= 12});
    g_assert_cmpint(parse_key(text).tonic + 12 * parse_key(text).minor, ==, i);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/chord/every-name-reads-back", test_round_trip);
  g_test_add_func("/chord/is-spelled-for-its-key", test_spelling);
  g_test_add_func("/chord/refuses-what-it-cannot-write", test_refusals);
  g_test_add_func("/key/names-and-signatures", test_keys);
  return g_test_run();
}
