/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/take.h"

static void test_an_edit_stands_for_one_heard_note(void) {
  const RsNote tremolo[] = {rs_note_make(1, 1.05, 60), rs_note_make(1.05, 1.1, 60),
                            rs_note_make(1.1, 1.15, 60), rs_note_make(1.15, 1.2, 60)};
  g_autoptr(GArray) heard = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_array_append_vals(heard, tremolo, G_N_ELEMENTS(tremolo));
  g_autoptr(RsTake) take = rs_take_new();
  RsNote deleted = rs_note_make(1.06, 1.1, 60);
  RsNote moved = rs_note_make(1.14, 1.2, 60);
  RsNote unedited = rs_note_make(3, 4, 40);
  moved.edited = RS_EDITED_STRING;
  g_array_append_val(take->rejected, deleted);
  rs_take_add_note(take, &moved);
  rs_take_add_note(take, &unedited);

  rs_take_replace_heard_notes(take, heard);
  const double onsets[] = {1, 1.1, 1.14};
  g_assert_cmpuint(take->notes->len, ==, G_N_ELEMENTS(onsets));
  for (guint i = 0; i < take->notes->len; i++) {
    g_assert_cmpfloat(rs_take_note(take, i)->onset_seconds, ==, onsets[i]);
    g_assert_true(rs_take_find_note(take, rs_take_note(take, i)->id) == rs_take_note(take, i));
  }
}

static void test_any_bytes_make_a_title(void) {
  g_autoptr(RsTake) take = rs_take_new();
  rs_take_set_title(take, "caf\xe9\n<ção>");
  g_assert_cmpstr(take->title, ==, "caf� <ção>");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/take/an-edit-stands-for-one-heard-note",
                  test_an_edit_stands_for_one_heard_note);
  g_test_add_func("/take/any-bytes-make-a-title", test_any_bytes_make_a_title);
  return g_test_run();
}
