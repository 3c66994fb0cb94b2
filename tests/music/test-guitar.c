/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/guitar.h"

#include <math.h>

static RsNote measured(int string, int fret, float inharmonicity) {
  return (RsNote){.string = string, .fret = fret, .timbre = {inharmonicity}};
}

static RsStringSet learn_third_string(const RsInstrument *instrument) {
  RsStringSet set = {0};
  const RsNote notes[] = {measured(3, 0, 1e-4F), measured(3, 12, 4e-4F), measured(2, 5, 0)};
  g_assert_cmpint(rs_string_set_learn(&set, instrument, notes, G_N_ELEMENTS(notes)).learned, ==, 2);
  return set;
}

static void assert_expects(const RsStringSet *set, const RsInstrument *instrument, int fret,
                           double inharmonicity) {
  g_assert_cmpfloat_with_epsilon(rs_string_set_expect(set, instrument, 3, fret), log(inharmonicity),
                                 0.01);
}

static void test_expect(void) {
  RsInstrument guitar = rs_instrument_standard();
  RsStringSet set = learn_third_string(&guitar);
  g_assert_cmpint(rs_string_set_count_known(&set, &guitar), ==, 1);
  assert_expects(&set, &guitar, 6, 2e-4);
  guitar.capo = 2;
  assert_expects(&set, &guitar, 4, 2e-4);
  guitar.open_pitches[2] -= 3;
  assert_expects(&set, &guitar, 1, 2e-4);
  g_assert_true(rs_instrument_set_tuning(&guitar, "bass", NULL));
  g_assert_cmpint(rs_string_set_count_known(&set, &guitar), ==, 0);
}

static void test_stray(void) {
  RsInstrument guitar = rs_instrument_standard();
  RsStringSet set = {0};
  const RsNote notes[] = {measured(3, 0, 1e-4F), measured(3, 6, 2e-4F), measured(3, 3, 9e-4F)};
  g_assert_cmpint(rs_string_set_learn(&set, &guitar, notes, G_N_ELEMENTS(notes)).learned, ==, 2);
  assert_expects(&set, &guitar, 12, 4e-4);
}

static void test_errors(void) {
  RsInstrument guitar = rs_instrument_standard();
  RsNote notes[] = {measured(3, 0, 1e-4F), measured(3, 12, 5.4e-4F)};
  notes[1].timbre.error = 0.2F;
  RsStringSet set = {0};
  rs_string_set_learn(&set, &guitar, notes, 2);
  g_assert_cmpfloat_with_epsilon(set.strings[2].open / 1e-4, 1, 0.03);
  g_assert_cmpfloat(set.strings[2].error, <, 0.1);

  notes[0] = notes[1];
  set = (RsStringSet){0};
  rs_string_set_learn(&set, &guitar, notes, 2);
  g_assert_cmpfloat(set.strings[2].error, >, 0.1);
  RsNote clear = measured(3, 0, 5e-5F);
  g_assert_cmpint(rs_string_set_learn(&set, &guitar, &clear, 1).learned, ==, 1);
  assert_expects(&set, &guitar, 0, 5e-5);
}

static void test_contradiction(void) {
  RsInstrument guitar = rs_instrument_standard();
  RsNote other = measured(3, 0, 3e-5F);
  RsStringSet set = learn_third_string(&guitar);
  g_assert_cmpint(rs_string_set_learn(&set, &guitar, &other, 1).mismatched, ==, 1);
  assert_expects(&set, &guitar, 0, 1e-4);

  RsNote first = measured(3, 0, 1e-4F);
  set = (RsStringSet){0};
  rs_string_set_learn(&set, &guitar, &first, 1);
  rs_string_set_learn(&set, &guitar, &other, 1);
  assert_expects(&set, &guitar, 0, 3e-5);
}

static void test_ageing(void) {
  RsInstrument guitar = rs_instrument_standard();
  RsStringSet set = learn_third_string(&guitar);
  RsNote aged = measured(3, 0, 1.2e-4F);
  for (int i = 0; i < 30; i++)
    rs_string_set_learn(&set, &guitar, &aged, 1);
  assert_expects(&set, &guitar, 0, 1.2e-4);
}

static void test_name(void) {
  RsInstrument instrument = rs_instrument_standard();
  g_autoptr(RsGuitar) guitar = rs_guitar_new(" Old\nStrat\xff ", &instrument);
  g_assert_cmpstr(guitar->name, ==, "Old Strat\uFFFD");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/guitar/a-string-is-known-at-any-fret-capo-and-tuning", test_expect);
  g_test_add_func("/guitar/a-stray-note-is-outvoted", test_stray);
  g_test_add_func("/guitar/a-vague-note-counts-for-less", test_errors);
  g_test_add_func("/guitar/only-a-barely-known-string-gives-way", test_contradiction);
  g_test_add_func("/guitar/an-ageing-string-is-followed", test_ageing);
  g_test_add_func("/guitar/names-are-repaired", test_name);
  return g_test_run();
}
