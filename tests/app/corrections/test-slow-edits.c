/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/corrections/slow-edits.h"
#include "app/model/library-task.h"
#include "support/scratch.h"

static void on_made(gpointer list, RsLibraryResult *result) {
  g_assert_no_error(result->error);
  g_object_set_data(
      list, "take",
      rs_open_take_new(list, g_steal_pointer(&result->folder), g_steal_pointer(&result->take)));
}

static RsOpenTake *make_take(void) {
  g_autofree char *library = rs_scratch_path("takes");
  g_autoptr(RsTakeList) list = rs_take_list_new(library);
  RsTake *take = rs_take_new();
  RsNote note = rs_note_make(0, 1, 50);
  rs_take_add_note(take, &note);
  rs_library_task_create(library, take, list, on_made);
  while (!g_object_get_data(G_OBJECT(list), "take"))
    g_main_context_iteration(NULL, TRUE);
  return g_object_get_data(G_OBJECT(list), "take");
}

static void transpose(RsTake *take, const void *semitones) {
  rs_take_note(take, 0)->pitch += *(const int *)semitones;
}

static int get_pitch(RsDocument *document) {
  return rs_take_note(rs_document_get_take(document), 0)->pitch;
}

static void test_order(void) {
  RsOpenTake *take = make_take();
  RsDocument *document = rs_open_take_get_document(take);
  rs_slow_edit_run(take, transpose, &(int){2}, sizeof(int));
  rs_slow_edit_run(take, transpose, &(int){5}, sizeof(int));
  rs_take_note(rs_document_begin_edit(document), 0)->pitch = 60;
  rs_document_end_edit(document);
  while (rs_slow_edits_are_pending(take))
    g_main_context_iteration(NULL, TRUE);

  static const int steps[] = {67, 62, 60};
  for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
    g_assert_cmpint(get_pitch(document), ==, steps[i]);
    rs_document_undo(document);
  }
  g_assert_cmpint(get_pitch(document), ==, 50);
  rs_open_take_save(take);
  g_object_add_weak_pointer(G_OBJECT(take), (void **)&take);
  g_object_unref(take);
  while (take)
    g_main_context_iteration(NULL, TRUE);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
  g_test_add_func("/slow-edits/follow-each-other-and-keep-a-correction-made-meanwhile", test_order);
  return g_test_run();
}
