/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/midi/pedals.h"

#define MESSAGE(...) ((RsMidiMessage){{__VA_ARGS__}})

static void test_a_momentary_pedal_counts_once(void) {
  g_autofree char *pedal = rs_pedal_refine(MESSAGE(0xb0, 64, 127), MESSAGE(0xb0, 64, 0));
  g_assert_cmpstr(pedal, ==, "control 1 64");
  g_assert_true(rs_pedal_is_pressed(pedal, MESSAGE(0xb0, 64, 127)));
  g_assert_false(rs_pedal_is_pressed(pedal, MESSAGE(0xb0, 64, 0)));
  g_assert_false(rs_pedal_is_pressed(pedal, MESSAGE(0xb0, 6, 127)));
  g_assert_false(rs_pedal_is_pressed(pedal, MESSAGE(0xb1, 64, 127)));
}

static void test_a_latching_pedal_counts_both_ways(void) {
  g_autofree char *pedal = rs_pedal_describe(MESSAGE(0xb2, 80, 127));
  g_assert_cmpstr(pedal, ==, "toggle 3 80");
  g_assert_null(rs_pedal_refine(MESSAGE(0xb2, 80, 127), MESSAGE(0xb2, 81, 0)));
  g_assert_true(rs_pedal_is_pressed(pedal, MESSAGE(0xb2, 80, 0)));
  g_assert_true(rs_pedal_is_pressed(pedal, MESSAGE(0xb2, 80, 127)));
}

static void test_notes_and_programs_are_pedals_but_banks_are_not(void) {
  g_assert_true(rs_pedal_is_pressed("note 1 60", MESSAGE(0x90, 60, 20)));
  g_assert_false(rs_pedal_is_pressed("note 1 60", MESSAGE(0x90, 60, 0)));
  g_assert_false(rs_pedal_is_pressed("note 1 60", MESSAGE(0x80, 60, 64)));
  g_assert_true(rs_pedal_is_pressed("program 16 5", MESSAGE(0xcf, 5)));
  g_assert_false(rs_pedal_is_pressed("note 16 5", MESSAGE(0xcf, 5)));
  g_assert_null(rs_pedal_describe(MESSAGE(0xb0, 0, 1)));
}

static void test_a_mistyped_pedal_is_never_pressed(void) {
  const char *const pedals[] = {"", "control", "control ", "1 64", "control 1 640"};
  for (size_t i = 0; i < G_N_ELEMENTS(pedals); i++)
    g_assert_false(rs_pedal_is_pressed(pedals[i], MESSAGE(0xb0, 64, 127)));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/pedals/a-momentary-pedal-counts-once", test_a_momentary_pedal_counts_once);
  g_test_add_func("/pedals/a-latching-pedal-counts-both-ways",
                  test_a_latching_pedal_counts_both_ways);
  g_test_add_func("/pedals/notes-and-programs-are-pedals-but-banks-are-not",
                  test_notes_and_programs_are_pedals_but_banks_are_not);
  g_test_add_func("/pedals/a-mistyped-pedal-is-never-pressed",
                  test_a_mistyped_pedal_is_never_pressed);
  return g_test_run();
}
