/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/beat-edits.h"
#include "music/edits.h"
#include "music/history.h"
#include "support/takes.h"

#define SEEDS 150
#define EDITS 40
#define KINDS_OF_EDIT 18

static GArray *some_notes(GRand *random, const RsTake *take) {
  GArray *notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  guint first = g_rand_int_range(random, 0, (int)take->notes->len + 1);
  guint end = first + g_rand_int_range(random, 1, 6);
  for (guint i = first; i < end && i < take->notes->len; i++)
    g_array_append_vals(notes, rs_take_note(take, i), 1);
  return notes;
}

static void edit_at_random(GRand *random, RsTake *take) {
  g_autoptr(GArray) notes = some_notes(random, take);
  g_autoptr(GArray) ids = rs_edit_ids_of(notes);
  double seconds = g_rand_double(random) * rs_take_end_seconds(take);
  double change = g_rand_double_range(random, -0.4, 0.4);
  int string = g_rand_int_range(random, 0, 8);
  int fret = g_rand_int_range(random, -1, 26);
  switch (g_rand_int_range(random, 0, KINDS_OF_EDIT)) {
  case 0:
    rs_edit_place(take, ids->len ? g_array_index(ids, guint32, 0) : 0, string, fret);
    break;
  case 1:
    rs_edit_transpose(take, ids, fret - 12);
    break;
  case 2:
    rs_edit_insert(take, seconds, seconds + change, string, fret);
    break;
  case 3:
    rs_edit_delete(take, ids);
    break;
  case 4:
    if (fret < 3)
      rs_edit_trim(take, ids);
    break;
  case 5:
    g_array_unref(rs_edit_paste(take, notes, seconds));
    break;
  case 6:
    rs_edit_split(take, ids, seconds);
    break;
  case 7:
    rs_edit_join(take, ids);
    break;
  case 8:
    rs_edit_retime(take, ids, change, string % 2 ? change : 0);
    break;
  case 9:
    rs_edit_lengthen(take, ids, change);
    break;
  case 10:
    rs_edit_toggle_technique(take, ids, 1U << string % RS_TECHNIQUE_COUNT);
    break;
  case 11:
    rs_edit_set_bend(take, ids, 50 * string);
    break;
  case 12:
    rs_edit_confirm(take, ids);
    break;
  case 13:
    rs_edit_transpose_chords(take, 0, seconds, fret);
    break;
  case 14:
    rs_beat_grid_shift_downbeat(&rs_take_idea(take, 0)->grid, string - 4);
    break;
  case 15:
    rs_beat_grid_set_steady(&rs_take_idea(take, 0)->grid, 100 + fret, change);
    break;
  case 16:
    rs_take_idea(take, 0)->key = (RsKey){string, change < 0};
    rs_take_idea(take, 0)->key_edited = !rs_take_idea(take, 0)->key_edited;
    take->instrument.frets = 20 + string;
    break;
  default: {
    g_autoptr(RsTake) analysed = rs_random_take(random, 20);
    analysed->duration_seconds = take->duration_seconds;
    analysed->transcribed = take->transcribed;
    rs_edit_merge_analysis(take, analysed);
  }
  }
}

static void assert_well_formed(const RsTake *take) {
  g_autoptr(GHashTable) ids = g_hash_table_new(NULL, NULL);
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    g_assert_true(g_hash_table_add(ids, GUINT_TO_POINTER(note->id)));
    g_assert_true(note->id > 0 && note->id <= take->last_note_id);
    g_assert_true(note->onset_seconds >= 0 && note->offset_seconds > note->onset_seconds);
    g_assert_true(i == 0 || rs_note_compare(note - 1, note) < 0);
  }
  for (guint i = 1; i < take->chords->len; i++)
    g_assert_cmpfloat(g_array_index(take->chords, RsChordSpan, i - 1).end_seconds, <=,
                      g_array_index(take->chords, RsChordSpan, i).start_seconds);
}

/* Edits, undoes and redoes at random, beside a plain list of whole copies. */
static void wander(guint32 seed) {
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  g_autoptr(RsTake) take = rs_random_take(random, 30);
  g_autoptr(RsHistory) history = rs_history_new();
  g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func((GDestroyNotify)rs_take_free);
  g_ptr_array_add(states, rs_take_copy(take));
  for (int i = 0; i < EDITS; i++) {
    guint done = rs_history_count_undo(history);
    int choice = g_rand_int_range(random, 0, 8);
    if (choice == 0) {
      rs_history_undo(history, take);
    } else if (choice == 1) {
      rs_history_redo(history, take);
    } else {
      edit_at_random(random, take);
      assert_well_formed(take);
      if (rs_history_record(history, states->pdata[done], take)) {
        g_ptr_array_set_size(states, (int)done + 1);
        g_ptr_array_add(states, rs_take_copy(take));
      }
    }
    rs_assert_same_take(take, states->pdata[rs_history_count_undo(history)]);
  }
  g_assert_cmpuint(states->len, >, 5);
  while (rs_history_undo(history, take))
    rs_assert_same_take(take, states->pdata[rs_history_count_undo(history)]);
  rs_assert_same_take(take, states->pdata[0]);
  while (rs_history_redo(history, take))
    rs_assert_same_take(take, states->pdata[rs_history_count_undo(history)]);
  rs_assert_same_take(take, states->pdata[states->len - 1]);
}

static void test_any_edits_undone(void) {
  for (guint32 seed = 0; seed < SEEDS; seed++)
    wander(seed);
}

static void test_names_what_changed(void) {
  g_autoptr(RsHistory) history = rs_history_new();
  g_autoptr(RsTake) before = rs_take_new();
  g_autoptr(RsTake) take = rs_take_new();
  rs_take_set_title(take, "Not music");
  g_assert_cmpuint(rs_history_record(history, before, take), ==, 0);
  rs_take_idea(take, 0)->key.tonic = 4;
  rs_edit_insert(take, 0, 1, 1, 0);
  g_assert_cmpuint(rs_history_record(history, before, take), ==, RS_PART_NOTES | RS_PART_HARMONY);
  g_assert_cmpuint(rs_history_undo(history, take), ==, RS_PART_NOTES | RS_PART_HARMONY);
  g_assert_cmpstr(take->title, ==, "Not music");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/history/any-edits-undone-give-back-the-take", test_any_edits_undone);
  g_test_add_func("/history/names-what-changed-and-leaves-the-title", test_names_what_changed);
  return g_test_run();
}
