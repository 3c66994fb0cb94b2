/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/guitar/guitar-file.h"
#include "formats/guitar/guitar-store.h"

static const char *fixture(void) {
  return g_test_get_filename(G_TEST_DIST, "formats", "guitar", "guitar-1.json", NULL);
}

static void assert_is_fixture(const RsGuitar *guitar) {
  g_assert_nonnull(guitar);
  g_assert_cmpint(guitar->instrument.open_pitches[5], ==, 38);
  g_assert_cmpint(guitar->instrument.frets, ==, 19);
  g_assert_cmpint(rs_string_set_count_known(&guitar->strings, &guitar->instrument), ==, 5);
  const RsStringProfile third = {9, 55, 0.000126F, 0.0005F};
  g_assert_cmpmem(&guitar->strings.strings[2], sizeof third, &third, sizeof third);
}

static void test_version_1(void) {
  g_autoptr(RsGuitar) guitar = rs_guitar_open(fixture(), NULL);
  assert_is_fixture(guitar);
  g_assert_cmpstr(guitar->name, ==, "Violão");
}

static void test_remembering(void) {
  g_autoptr(RsGuitar) guitar = rs_guitar_open(fixture(), NULL);
  const char *names[] = {"Violão", "VIOLÃO", "Violao", "../\"<b>\"", "ギター"};
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
    rs_guitar_set_name(guitar, names[i]);
    g_assert_true(rs_guitar_store_save(guitar, NULL));
    g_autoptr(RsGuitar) again = rs_guitar_open(names[i], NULL);
    assert_is_fixture(again);
    g_assert_cmpstr(again->name, ==, names[i]);
  }
  g_assert_true(rs_guitar_store_remove("violão", NULL));
  g_autoptr(GPtrArray) left = rs_guitar_store_list();
  g_assert_cmpuint(left->len, ==, 3);

  g_autoptr(GError) error = NULL;
  g_assert_null(rs_guitar_open("Violão", &error));
  g_assert_nonnull(strstr(error->message, "Violao"));
}

static void test_error_is_kept(void) {
  g_autoptr(RsGuitar) guitar = rs_guitar_open(fixture(), NULL);
  guitar->strings.strings[2].error = 0.125F;
  g_assert_true(rs_guitar_store_save(guitar, NULL));
  g_autoptr(RsGuitar) again = rs_guitar_open(guitar->name, NULL);
  g_assert_cmpfloat(again->strings.strings[2].error, ==, 0.125);
  g_assert_true(rs_guitar_store_remove(guitar->name, NULL));
}

static void test_bad_files(void) {
  const char *cases[][3] = {
      {"\"version\" : 1", "\"version\" : 2", "newer version"},
      {"riffscribe-guitar", "riffscribe-take", "not a guitar file"},
      {"0.0005", "-1", "twelfth"},
      {"D2,A2,", "", "strings"},
      {"D2,", "H9,", "tuning"},
      {"]", "", "damaged"},
  };
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents(fixture(), &text, NULL, NULL));
  g_mkdir_with_parents(g_get_user_cache_dir(), 0700);
  g_autofree char *path = g_build_filename(g_get_user_cache_dir(), "bad.json", NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GString) changed = g_string_new(text);
    g_string_replace(changed, cases[i][0], cases[i][1], 1);
    g_assert_true(g_file_set_contents(path, changed->str, -1, NULL));
    g_autoptr(GError) error = NULL;
    g_assert_null(rs_guitar_file_load(path, &error));
    g_assert_nonnull(strstr(error->message, cases[i][2]));
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/guitar-store/version-1-opens-whole", test_version_1);
  g_test_add_func("/guitar-store/guitars-of-any-name-are-remembered", test_remembering);
  g_test_add_func("/guitar-store/a-bad-file-is-told-why", test_bad_files);
  g_test_add_func("/guitar-store/how-exactly-a-string-is-known-is-kept", test_error_is_kept);
  return g_test_run();
}
