/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"
#include "formats/take/take-file.h"
#include "support/scratch.h"
#include "support/takes.h"

#include <gio/gio.h>

static char *fixture_path(void) {
  return g_test_build_filename(G_TEST_DIST, "fixtures", "take-v1", "take.json", NULL);
}

static GString *fixture_text(void) {
  g_autofree char *path = fixture_path();
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return g_string_new(text);
}

static RsTake *read_text(const char *text, size_t size, GError **error) {
  g_autoptr(GBytes) bytes = g_bytes_new(text, size);
  return rs_take_file_read(bytes, "/takes/one", error);
}

static void test_version_1_opens_whole(void) {
  g_autoptr(GString) text = fixture_text();
  g_autoptr(RsTake) take = read_text(text->str, text->len, NULL);
  g_autofree char *tuning = rs_instrument_format_tuning(&take->instrument);
  g_assert_cmpstr(take->title, ==, "Rock & <Roll> ção");
  g_assert_cmpstr(take->audio_path, ==, "/takes/one/audio.wav");
  g_assert_cmpstr(tuning, ==, "D2,A2,D3,G3,B3,E4");
  g_assert_cmpint(take->instrument.capo, ==, 2);
  g_assert_cmpfloat(rs_beat_grid_seconds_at(&take->grid, 2), ==, 1.51);
  g_assert_true(take->grid.source == RS_BEATS_METRONOME && take->key.minor);
  g_assert_cmpuint(take->notes->len, ==, 5);
  g_assert_cmpint(rs_note_bend_cents(rs_take_note(take, 2)), ==, 100);
  g_assert_cmpuint(rs_take_note(take, 3)->edited, ==, RS_EDITED_PITCH | RS_EDITED_TIMING);

  /* Saved again, it is the same file: nothing in it was passed over. */
  g_autofree char *path = rs_scratch_path("take.json");
  g_autofree char *saved = NULL;
  g_free(take->audio_path);
  take->audio_path = rs_scratch_path("audio.wav");
  g_assert_true(rs_export(take, path, &(RsExportOptions){0}, NULL));
  g_assert_true(g_file_get_contents(path, &saved, NULL, NULL));
  g_assert_cmpstr(saved, ==, text->str);
}

static void test_any_take_comes_back_the_same(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autofree char *path = rs_scratch_path("take.json");
  for (int round = 0; round < 30; round++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(RsTake) take = rs_random_take(random, 3 * round);
    take->audio_path = round % 2 ? rs_scratch_path("a “b”.wav") : g_strdup("/music/caf\xe9.wav");
    g_assert_true(rs_export(take, path, &(RsExportOptions){0}, NULL));
    g_autoptr(RsTake) again = rs_take_file_load(path, &error);
    g_assert_no_error(error);
    rs_assert_same_take(take, again);
  }
}

static void test_faults_are_named(void) {
  static const struct {
    const char *from, *to, *message;
    GIOErrorEnum code;
  } faults[] = {
      {"\"version\": 1", "\"version\": 2", "newer", G_IO_ERROR_NOT_SUPPORTED},
      {"riffscribe-take", "shopping-list", "not a Riffscribe take", G_IO_ERROR_INVALID_DATA},
      {"\"pitch\": 47", "\"pitch\": 470", "“pitch”", G_IO_ERROR_INVALID_DATA},
      {"\"pitch\": 47", "\"pitch\": \"B\"", "“pitch”", G_IO_ERROR_INVALID_DATA},
      {"\"offset\": 3,", "\"offset\": 1,", "“offset”", G_IO_ERROR_INVALID_DATA},
      {"1.51", "0.2", "“beats”", G_IO_ERROR_INVALID_DATA},
      {"\"notes\"", "\"nptes\"", "“notes”", G_IO_ERROR_INVALID_DATA},
      {"\"dropouts\"", "/* [ */ \"dropouts\"", "line 13", G_IO_ERROR_INVALID_DATA},
      {"4.5", "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested", G_IO_ERROR_INVALID_DATA},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) text = fixture_text();
    g_assert_cmpuint(g_string_replace(text, faults[i].from, faults[i].to, 1), ==, 1);
    g_assert_null(read_text(text->str, text->len, &error));
    g_assert_error(error, G_IO_ERROR, (int)faults[i].code);
    g_assert_nonnull(strstr(error->message, faults[i].message));
  }
}

static void test_crowded_beats_do_not_lock_a_take(void) {
  g_autoptr(GString) text = fixture_text();
  g_string_replace(text, "1.51", "1.001", 1);
  g_autoptr(RsTake) take = read_text(text->str, text->len, NULL);
  g_assert_cmpuint(take->grid.beat_seconds->len, ==, 4);
}

static void test_cut_anywhere_is_refused(void) {
  g_autoptr(GString) text = fixture_text();
  for (size_t size = 0; size < text->len - 1; size++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_text(text->str, size, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA);
  }
}

static void test_summary_does_not_depend_on_layout(void) {
  g_autoptr(GString) text = fixture_text();
  for (int reformatted = 0; reformatted < 2; reformatted++) {
    RsPreviewNote preview[RS_PREVIEW_NOTES];
    int count = 0;
    g_autofree char *path = rs_scratch_file("take.json", text->str, -1);
    g_autoptr(RsTake) take = rs_take_file_load_summary(path, preview, &count, NULL);
    g_assert_true(take->starred);
    g_assert_cmpuint(take->notes->len, ==, reformatted ? 5 : 0);
    g_assert_cmpint(count, ==, 5);
    g_assert_cmpint(preview[3].pitch, ==, 68);
    g_assert_cmpfloat(preview[3].position, ==, 0.75);
    g_string_replace(text, "\n", "", 0);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/take-file/version-1-opens-whole", test_version_1_opens_whole);
  g_test_add_func("/take-file/any-take-comes-back-the-same", test_any_take_comes_back_the_same);
  g_test_add_func("/take-file/faults-are-named", test_faults_are_named);
  g_test_add_func("/take-file/crowded-beats-do-not-lock-a-take",
                  test_crowded_beats_do_not_lock_a_take);
  g_test_add_func("/take-file/cut-anywhere-is-refused", test_cut_anywhere_is_refused);
  g_test_add_func("/take-file/summary-does-not-depend-on-layout",
                  test_summary_does_not_depend_on_layout);
  return g_test_run();
}
