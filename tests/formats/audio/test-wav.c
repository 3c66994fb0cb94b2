/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"
#include "support/partial.h"
#include "support/scratch.h"

#include <sndfile.h>

static float *export_and_read(const RsTake *take, SF_INFO *info) {
  g_autofree char *path = rs_scratch_path("take.wav");
  g_autoptr(GError) error = NULL;
  rs_export(take, path, &(RsExportOptions){0}, &error);
  g_assert_no_error(error);
  SNDFILE *file = sf_open(path, SFM_READ, info);
  g_assert_nonnull(file);
  g_assert_cmpint(info->channels, ==, 1);
  float *samples = g_new(float, info->frames + 1);
  g_assert_cmpint(sf_read_float(file, samples, info->frames), ==, info->frames);
  sf_close(file);
  return samples;
}

static void test_plays_the_notes_at_the_reference(void) {
  g_autoptr(RsTake) take = rs_take_new();
  RsNote note = rs_note_make(1, 2, 57);
  rs_take_add_note(take, &note);
  take->reference_hz = 432;
  take->duration_seconds = 3;
  SF_INFO info = {0};
  g_autofree float *samples = export_and_read(take, &info);
  int rate = info.samplerate;
  g_assert_cmpint(info.frames, ==, 3 * rate);
  g_assert_cmpfloat(rs_partial_amplitude(samples, rate, rate, 216), ==, 0);
  g_assert_cmpfloat(rs_partial_amplitude(samples + rate, rate / 2, rate, 216), >, 0.01);
  g_assert_cmpfloat_with_epsilon(rs_partial_cents(samples + rate, rate / 4, rate, 216, 50), 0, 0.5);
}

static void test_empty_take_is_a_valid_file(void) {
  g_autoptr(RsTake) take = rs_take_new();
  SF_INFO info = {0};
  g_free(export_and_read(take, &info));
  g_assert_cmpint(info.frames, ==, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/wav/plays-the-notes-at-the-reference", test_plays_the_notes_at_the_reference);
  g_test_add_func("/wav/empty-take-is-a-valid-file", test_empty_take_is_a_valid_file);
  return g_test_run();
}
