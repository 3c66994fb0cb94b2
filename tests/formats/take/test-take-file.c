/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"
#include "formats/take/take-file.h"
#include "music/backing.h"
#include "support/scratch.h"
#include "support/takes.h"

#include <gio/gio.h>

static GString *fixture_text(const char *folder) {
  g_autofree char *path = g_test_build_filename(G_TEST_DIST, "fixtures", folder, "take.json", NULL);
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return g_string_new(text);
}

static RsTake *read_text(const char *text, size_t size, GError **error) {
  g_autoptr(GBytes) bytes = g_bytes_new(text, size);
  return rs_take_file_read(bytes, "/takes/one", error);
}

/* Returns the file's text. */
static char *save(RsTake *take) {
  g_autofree char *path = rs_scratch_path("take.json");
  char *saved = NULL;
  g_free(take->audio_path);
  take->audio_path = rs_scratch_path("audio.wav");
  if (take->backing) {
    g_free(take->backing->audio_path);
    take->backing->audio_path = rs_scratch_path("backing.wav");
  }
  g_assert_true(rs_export(take, path, &(RsExportOptions){0}, NULL));
  g_assert_true(g_file_get_contents(path, &saved, NULL, NULL));
  return saved;
}

static void test_version_1_opens_whole(void) {
  g_autoptr(GString) text = fixture_text("take-v1");
  g_autoptr(RsTake) take = read_text(text->str, text->len, NULL);
  g_autofree char *tuning = rs_instrument_format_tuning(&take->instrument);
  g_assert_cmpstr(take->title, ==, "Rock & <Roll> ção");
  g_assert_cmpstr(take->audio_path, ==, "/takes/one/audio.wav");
  g_assert_cmpstr(tuning, ==, "D2,A2,D3,G3,B3,E4");
  g_assert_cmpint(take->instrument.capo, ==, 2);
  g_assert_cmpfloat(rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 2), ==, 1.51);
  g_assert_true(rs_take_idea(take, 0)->grid.source == RS_BEATS_METRONOME &&
                rs_take_idea(take, 0)->key.minor);
  g_assert_cmpuint(take->notes->len, ==, 5);
  g_assert_cmpint(rs_note_bend_cents(rs_take_note(take, 2)), ==, 100);
  g_assert_cmpuint(rs_take_note(take, 3)->edited, ==, RS_EDITED_PITCH | RS_EDITED_TIMING);
  g_assert_cmpuint(take->rejected->len, ==, 1);
  g_assert_true(g_array_index(take->chords, RsChordSpan, 0).edited);

  g_assert_cmpuint(rs_take_count_ideas(take), ==, 1);
  const RsIdea *idea = rs_take_idea(take, 0);
  g_assert_true(idea->key.tonic == 4 && idea->key_edited);
  g_assert_true(rs_meter_equal(idea->grid.meter, (RsMeter){3, 4}));
  g_assert_cmpint(idea->grid.subdivision, ==, RS_SUBDIVISION_EIGHTH_TRIPLET);
  g_assert_false(idea->grid.pickup || idea->grid.freely || idea->bounds_edited);

  /* Saved as version 2, it keeps its notes and chords to the letter. */
  g_autofree char *saved = save(take);
  g_assert_cmpstr(strstr(saved, "\"chords\""), ==, strstr(text->str, "\"chords\""));
  g_autofree char *path = rs_scratch_path("take.json");
  g_autoptr(RsTake) again = rs_take_file_load(path, NULL);
  rs_assert_same_take(take, again);
}

static void test_version_2_opens_whole(void) {
  g_autoptr(GString) text = fixture_text("take-v2");
  g_autoptr(RsTake) take = read_text(text->str, text->len, NULL);
  g_assert_cmpuint(rs_take_count_ideas(take), ==, 2);
  const RsIdea *riff = rs_take_idea(take, 0);
  g_assert_cmpstr(riff->name, ==, "Riff & <refrão>");
  g_assert_true(riff->starred && riff->grid.pickup && rs_take_idea(take, 1)->grid.freely);
  g_assert_cmpint(rs_beat_grid_bar(&riff->grid, 2).position, ==, 3 + 17);
  g_assert_cmpint(take->stray_ring[2], ==, 255);
  g_assert_cmpstr(take->backing->audio_path, ==, "/takes/one/backing.wav");
  g_assert_cmpint(rs_backing_pass_at(take->backing, 3.6), ==, 3);
  g_autofree char *saved = save(take);
  g_assert_cmpstr(saved, ==, text->str);
}

static void test_too_many_notes_are_refused_before_parsing(void) {
  g_autoptr(GString) text = g_string_new("{\"notes\": [");
  for (int i = 0; i <= RS_MAX_TAKE_NOTES; i++)
    g_string_append(text, "{},");
  g_autoptr(GError) error = NULL;
  g_assert_null(read_text(text->str, text->len, &error)); /* a parser would find its end missing */
  g_assert_nonnull(strstr(error->message, "250000 notes"));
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
      {"\"version\": 1", "\"version\": 3", "newer", G_IO_ERROR_NOT_SUPPORTED},
      {"\"version\": 1", "\"version\": 2", "“ideas”", G_IO_ERROR_INVALID_DATA},
      {"\"offset\": 3,", "\"offset\": 86001,", "12 hours", G_IO_ERROR_INVALID_DATA},
      {"4.5", "86400", "12 hours", G_IO_ERROR_INVALID_DATA},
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
    g_autoptr(GString) text = fixture_text("take-v1");
    g_assert_cmpuint(g_string_replace(text, faults[i].from, faults[i].to, 1), ==, 1);
    g_assert_null(read_text(text->str, text->len, &error));
    g_assert_error(error, G_IO_ERROR, (int)faults[i].code);
    g_assert_nonnull(strstr(error->message, faults[i].message));
  }
}

static void test_crowded_beats_do_not_lock_a_take(void) {
  g_autoptr(GString) text = fixture_text("take-v1");
  g_string_replace(text, "1.51", "1.001", 1);
  g_autoptr(RsTake) take = read_text(text->str, text->len, NULL);
  g_assert_cmpuint(rs_take_idea(take, 0)->grid.beat_seconds->len, ==, 4);
}

static void test_cut_anywhere_is_refused(void) {
  g_autoptr(GString) text = fixture_text("take-v1");
  for (size_t size = 0; size < text->len - 1; size++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_text(text->str, size, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA);
  }
}

static void test_listing_does_not_depend_on_version_or_layout(void) {
  for (int round = 0; round < 4; round++) {
    int version = 1 + round / 2;
    bool reformatted = round % 2;
    g_autoptr(GString) text = fixture_text(version == 1 ? "take-v1" : "take-v2");
    if (reformatted)
      g_string_replace(text, "\n", "", 0);
    RsPreviewNote preview[RS_PREVIEW_NOTES];
    int count = 0;
    g_autoptr(GArray) outlines = NULL;
    g_autofree char *path = rs_scratch_file("take.json", text->str, -1);
    g_autoptr(RsTake) take = rs_take_file_load_listing(path, preview, &count, &outlines, NULL);
    g_assert_true(take->starred);
    g_assert_cmpuint(take->notes->len, ==, reformatted ? 5 : 0);
    g_assert_cmpint(count, ==, 5);
    g_assert_cmpint(preview[3].pitch, ==, 68);
    g_assert_cmpfloat(preview[3].position, ==, 0.75);
    g_assert_cmpuint(outlines->len, ==, version);
    const RsIdeaOutline *first = &g_array_index(outlines, RsIdeaOutline, 0);
    g_assert_cmpfloat_with_epsilon(first->tempo, 118.81, 0.01);
    g_assert_true(rs_key_equal(first->key, (RsKey){4, true}));
    g_assert_cmpstr(first->name, ==, version == 1 ? NULL : "Riff & <refrão>");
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
  g_test_add_func("/take-file/version-2-opens-whole", test_version_2_opens_whole);
  g_test_add_func("/take-file/too-many-notes-are-refused-before-parsing",
                  test_too_many_notes_are_refused_before_parsing);
  g_test_add_func("/take-file/listing-does-not-depend-on-version-or-layout",
                  test_listing_does_not_depend_on_version_or_layout);
  return g_test_run();
}
