/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-import.h"

#include <gio/gio.h>

/* 3/4 at 100 with 96 ticks a beat: a drum, then a note on beat 2 that is bent a tone, and by
 * running status one that is never ended. */
static const char song[] = "MThd\0\0\0\6\0\0\0\1\0\x60"
                           "MTrk\0\0\0\x36"
                           "\0\xff\x03\3\xe7\xe3o"
                           "\0\xff\x51\3\x09\x27\xc0"
                           "\0\xff\x58\4\3\2\x18\x08"
                           "\0\xf0\2\x7e\xf7"
                           "\0\x99\x24\x64"
                           "\x60\x90\x40\x5a"
                           "\x30\xe0\x7f\x7f"
                           "\x30\xe0\0\x40"
                           "\0\x90\x40\0"
                           "\0\x43\x50"
                           "\x60\xff\x2f\0";

static RsTake *read_bytes(const char *data, size_t size, GError **error) {
  g_autoptr(GBytes) bytes = g_bytes_new(data, size);
  g_auto(RsImportReport) report = rs_import_report_make();
  return rs_midi_read(bytes, &(RsImportOptions){0}, &report, error);
}

static void test_notes_bends_and_grid(void) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RsTake) take = read_bytes(song, sizeof song - 1, &error);
  g_assert_no_error(error);
  g_assert_cmpstr(take->title, ==, "ção");
  g_assert_cmpuint(take->notes->len, ==, 2);
  g_assert_cmpfloat_with_epsilon(rs_take_note(take, 0)->onset_seconds, 0.6, 1e-9);
  g_assert_cmpint(rs_take_note(take, 0)->velocity, ==, 90);
  g_assert_cmpint(rs_note_bend_cents(rs_take_note(take, 0)), ==, 200);
  g_assert_cmpfloat_with_epsilon(rs_take_note(take, 1)->offset_seconds, 1.8, 1e-9);
  g_assert_cmpuint(rs_take_note(take, 1)->techniques, ==, 0);
  g_assert_cmpint(rs_take_idea(take, 0)->grid.meter.numerator, ==, 3);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 3), 1.8,
                                 1e-9);
}

static void test_a_metre_needs_no_tempo(void) {
  g_autofree char *untimed = g_memdup2(song, sizeof song);
  *(char *)memchr(untimed, 0x51, sizeof song) = 0x01; /* the tempo becomes a text */
  g_autoptr(RsTake) take = read_bytes(untimed, sizeof song - 1, NULL);
  g_assert_cmpint(rs_take_idea(take, 0)->grid.meter.numerator, ==, 3);
  g_assert_cmpfloat_with_epsilon(rs_beat_grid_seconds_at(&rs_take_idea(take, 0)->grid, 3), 1.5,
                                 1e-9);
}

static void test_a_cut_file_is_refused(void) {
  for (size_t size = 0; size < sizeof song - 1; size++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(read_bytes(song, size, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA);
  }
}

static void test_any_damage_gives_notes_in_range_or_an_error(void) {
  for (size_t i = 0; i < 256 * (sizeof song - 1); i++) {
    g_autofree char *damaged = g_memdup2(song, sizeof song);
    damaged[i / 256] = (char)i;
    g_autoptr(GError) error = NULL;
    g_autoptr(RsTake) take = read_bytes(damaged, sizeof song - 1, &error);
    g_assert_true((take == NULL) == (error != NULL));
    for (guint j = 0; take && j < take->notes->len; j++) {
      const RsNote *note = rs_take_note(take, j);
      g_assert_true(note->onset_seconds < note->offset_seconds &&
                    note->offset_seconds <= RS_MAX_TAKE_SECONDS && note->pitch <= RS_MAX_PITCH);
    }
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/midi-import/notes-bends-and-grid", test_notes_bends_and_grid);
  g_test_add_func("/midi-import/a-metre-needs-no-tempo", test_a_metre_needs_no_tempo);
  g_test_add_func("/midi-import/a-cut-file-is-refused", test_a_cut_file_is_refused);
  g_test_add_func("/midi-import/any-damage-gives-notes-in-range-or-an-error",
                  test_any_damage_gives_notes_in_range_or_an_error);
  return g_test_run();
}
