/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/formats.h"
#include "formats/import.h"
#include "support/busy-take.h"
#include "support/scratch.h"

#define TAKES 40

static RsTake *take_of_ideas(guint32 seed) {
  RsTake *take = rs_busy_take_new(seed, rs_instrument_standard(), 120);
  rs_take_divide_at_random(take, seed, 2 + seed % 5);
  /* These harmonics are at chance frets, where a reader may find none. */
  for (guint i = 0; i < take->notes->len; i++)
    rs_take_note(take, i)->techniques &= ~RS_TECHNIQUE_HARMONIC;
  return take;
}

/* (transfer full) */
static RsTake *write_and_read(const RsTake *take, const char *name) {
  g_autofree char *path = rs_scratch_path(name);
  g_autoptr(GError) error = NULL;
  rs_export(take, path, &(RsExportOptions){0}, &error);
  g_assert_no_error(error);
  RsTake *read = rs_import_file(path, NULL, NULL, &error);
  g_assert_no_error(error);
  return read;
}

/* The ideas follow each other without a pause, so the bars of each run into those of the next. */
static void test_midi_keeps_the_time_of_every_note(void) {
  for (guint32 seed = 0; seed < TAKES; seed++) {
    g_autoptr(RsTake) take = take_of_ideas(seed);
    g_autoptr(RsTake) read = write_and_read(take, "take.mid");
    g_assert_cmpuint(read->notes->len, ==, take->notes->len);
    for (guint i = 0; i < take->notes->len; i++)
      g_assert_cmpfloat_with_epsilon(rs_take_note(read, i)->onset_seconds,
                                     rs_take_note(take, i)->onset_seconds, 0.005);
  }
}

static guint count_on_strings(const RsTake *take, unsigned techniques) {
  guint count = 0;
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    count += note->string > 0 && (note->techniques & techniques) == techniques;
  }
  return count;
}

static void test_a_score_keeps_every_note(const void *name) {
  static const unsigned kinds[] = {0, RS_TECHNIQUE_MUTE, RS_TECHNIQUE_DEAD};
  for (guint32 seed = 0; seed < TAKES; seed++) {
    g_autoptr(RsTake) take = take_of_ideas(seed);
    g_autoptr(RsTake) read = write_and_read(take, name);
    g_test_message("seed %u", seed);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
      g_assert_cmpuint(count_on_strings(read, kinds[i]), ==, count_on_strings(take, kinds[i]));
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/writers/midi-keeps-the-time-of-every-note",
                  test_midi_keeps_the_time_of_every_note);
  g_test_add_data_func("/writers/guitar-pro-keeps-every-note", "take.gp5",
                       test_a_score_keeps_every_note);
  g_test_add_data_func("/writers/musicxml-keeps-every-note", "take.musicxml",
                       test_a_score_keeps_every_note);
  return g_test_run();
}
