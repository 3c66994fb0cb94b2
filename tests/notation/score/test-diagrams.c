/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/score/score.h"
#include "support/busy-take.h"

/* Plays shapes such as "x02210", a beat each, under one name. With a `spread`, the strings come one
 * after another, that many beats apart. Checks the diagrams. */
static void assert_diagrams(const char *name, const char *played, double spread,
                            const char *expected) {
  g_autoptr(RsTake) take = rs_take_new();
  g_auto(GStrv) shapes = g_strsplit(played, " ", -1);
  double length = 1 + 6 * spread;
  for (int i = 0; shapes[i]; i++)
    for (int low = 0; low < 6; low++)
      if (shapes[i][low] != 'x')
        rs_take_play(take, i * length + low * spread, length - low * spread, 6 - low,
                     shapes[i][low] - '0');
  RsChordSpan span = {0, rs_take_end_seconds(take)};
  g_assert_true(rs_chord_parse(name, &span.chord, NULL));
  g_array_append_val(take->chords, span);
  g_autoptr(RsScore) score = rs_score_new(take);
  g_autoptr(GString) found = g_string_new(NULL);
  for (int i = 0; i < score->diagram_count; i++) {
    g_string_append(found, i > 0 ? " " : "");
    for (int string = 6; string-- > 0;)
      g_string_append_c(found, score->diagrams[i].frets[string] < 0
                                   ? 'x'
                                   : (char)('0' + score->diagrams[i].frets[string]));
  }
  g_assert_cmpstr(found->str, ==, expected);
}

static void test_partial_strums_make_one_diagram(void) {
  assert_diagrams("Am", "x02210 xxx210 xx2210 xxx210 x0221x xxx210", 0, "x02210");
}

static void test_a_stray_note_is_left_out(void) {
  assert_diagrams("A5", "x02xxx x02xxx x02xxx x02xxx 502xxx x02xxx x02xxx x02xxx x02xxx x02xxx", 0,
                  "x02xxx");
}

static void test_two_grips_are_never_joined_into_a_third(void) {
  assert_diagrams("C", "x320xx x320xx xxx010", 0, "x320xx");
}

static void test_an_inversion_shows_its_bass(void) {
  assert_diagrams("D/A", "xx0232 xx0232 x00232", 0, "x00232");
  assert_diagrams("D/A", "xx0232", 0, "");
}

static void test_an_arpeggio_shows_its_shape(void) {
  assert_diagrams("C", "x32010", 0.5, "x32010");
}

static void test_a_line_of_single_notes_has_none(void) {
  assert_diagrams("C", "x3xxxx xx2xxx xxx0xx xxxx1x", 0, "");
}

static void test_only_a_different_shape_that_is_often_played_is_added(void) {
  assert_diagrams("Am", "x02210 x02210 x02210 x02210 577555 577555 577555", 0, "x02210 577555");
  assert_diagrams("Am", "x02210 x02210 x02210 x02210 577555", 0, "x02210");
  assert_diagrams("G", "320003 320003 320003 320003 320033 320033 320033", 0, "320003");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/diagrams/partial-strums-make-one-diagram",
                  test_partial_strums_make_one_diagram);
  g_test_add_func("/diagrams/a-stray-note-is-left-out", test_a_stray_note_is_left_out);
  g_test_add_func("/diagrams/two-grips-are-never-joined-into-a-third",
                  test_two_grips_are_never_joined_into_a_third);
  g_test_add_func("/diagrams/an-arpeggio-shows-its-shape", test_an_arpeggio_shows_its_shape);
  g_test_add_func("/diagrams/a-line-of-single-notes-has-none",
                  test_a_line_of_single_notes_has_none);
  g_test_add_func("/diagrams/only-a-different-shape-that-is-often-played-is-added",
                  test_only_a_different_shape_that_is_often_played_is_added);
  g_test_add_func("/diagrams/an-inversion-shows-its-bass", test_an_inversion_shows_its_bass);
  return g_test_run();
}
