/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/fretboard/fretboard-moves.h"

static void put_on_string(RsTake *take, int string) {
  for (guint i = 0; i < take->notes->len; i++)
    rs_take_note(take, i)->string = string;
  rs_take_fit_frets(take);
}

static void test_neighbours(void) {
  static const int pitches[] = {64, 66, 66};
  RsTake *take = rs_take_new();
  for (size_t i = 0; i < G_N_ELEMENTS(pitches); i++) {
    RsNote note = rs_note_make(0.5 * i, 0.5 * i + 0.4, pitches[i]);
    rs_take_add_note(take, &note);
  }
  put_on_string(take, 1);
  g_autoptr(GArray) before = g_array_copy(take->notes);
  g_autoptr(RsDocument) document = rs_document_new();
  rs_document_open(document, take);
  rs_document_select_note(document, rs_take_note(take, 0)->id);
  g_assert_cmpint(rs_moves_find(before, document).count, ==, 0);

  put_on_string(rs_document_begin_edit(document), 2);
  rs_document_end_edit(document);
  RsMoves found = rs_moves_find(before, document);
  RsMove expected = {.from_string = 1, .from_fret = 2, .string = 2, .fret = 7};
  g_assert_cmpmem(found.moves, found.count * sizeof(RsMove), &expected, sizeof expected);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/fretboard/each-move-of-an-unselected-note-is-found-once", test_neighbours);
  return g_test_run();
}
