/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/library/take-search.h"

static void test_finds_by_title_idea_key_and_tempo(void) {
  static const struct {
    const char *text;
    bool found;
  } cases[] = {
      {"", true},         {"CANCA", true},         {"chorus", true},     {"canção cho", true},
      {"verse", false},   {"F# minor", true},      {"f♯ minor", true},   {"Gbm", true},
      {"F minor", false}, {"A minor", false},      {"Bb major", true},   {"B major", false},
      {"130", true},      {"128 BPM", true},       {"130bpm", true},     {"100", false},
      {"F#m 130", true},  {"Bb major 130", false}, {"chorus F#m", true}, {"verse F#m", false},
      {"17 Apr", true},
  };
  const RsIdeaOutline ideas[] = {
      {.name = "Big chorus", .tempo = 130.4, .key = {.tonic = 6, .minor = true}},
      {.tempo = 0, .key = {.tonic = 10}},
  };
  g_autoptr(GArray) outlines = g_array_new(FALSE, FALSE, sizeof(RsIdeaOutline));
  g_array_append_vals(outlines, ideas, G_N_ELEMENTS(ideas));
  RsEntry entry = {.title = "Canção of 17 Apr", .ideas = outlines};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RsTakeSearch) search = rs_take_search_new(cases[i].text);
    g_test_message("%s", cases[i].text);
    g_assert_cmpint(rs_take_search_matches(search, &entry), ==, cases[i].found);
  }
}

int main(int argc, char **argv) {
  g_setenv("GSETTINGS_BACKEND", "memory", TRUE);
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/take-search/finds-by-title-idea-key-and-tempo",
                  test_finds_by_title_idea_key_and_tempo);
  return g_test_run();
}
