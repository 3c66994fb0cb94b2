/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The document's edits and their history. */
#include "app/model/document-private.h"

#include "music/backing.h"
#include "music/edits.h"
#include "transcribe/fingering/fingering.h"
#include "transcribe/harmony/chord-follow.h"

#define EDIT(self, step) (&g_array_index((self)->edits, RsEditRecord, step))

RsTake *rs_document_begin_edit(RsDocument *self) {
  g_return_val_if_fail(!self->before, self->take);
  self->before = rs_take_copy(self->take);
  return self->take;
}

static bool details_differ(const RsTake *a, const RsTake *b) {
  return !g_str_equal(a->title, b->title) || g_strcmp0(a->audio_path, b->audio_path) != 0 ||
         a->created != b->created || a->starred != b->starred || a->dropouts != b->dropouts ||
         a->transcribed != b->transcribed || a->duration_seconds != b->duration_seconds ||
         (a->backing && b->backing && a->backing->level != b->backing->level);
}

static void finish_edit(RsDocument *self, bool undoable) {
  g_autoptr(RsTake) before = g_steal_pointer(&self->before);
  unsigned change = rs_history_record(self->history, before, self->take);
  if (!undoable) {
    rs_history_clear(self->history);
  } else if (change) {
    RsEditRecord record = {self->selection, g_get_monotonic_time()};
    g_array_set_size(self->edits, rs_history_count_undo(self->history) - 1);
    g_array_append_val(self->edits, record);
  }
  rs_document_announce(self, change | (details_differ(before, self->take) ? RS_CHANGE_DETAILS : 0),
                       NULL);
}

void rs_document_end_edit(RsDocument *self) {
  g_return_if_fail(self->before);
  if (!self->recording)
    rs_chords_follow(self->take, self->before);
  finish_edit(self, !self->recording);
}

static void swap_takes(RsTake *a, RsTake *b) {
  RsTake first = *a;
  *a = *b;
  *b = first;
}

void rs_document_cancel_edit(RsDocument *self) {
  g_return_if_fail(self->before);
  g_autoptr(RsTake) before = g_steal_pointer(&self->before);
  swap_takes(self->take, before);
}

static void merge_analysis(RsTake *take, const RsTake *analysed) {
  rs_edit_merge_analysis(take, analysed);
  if (!rs_instrument_equal(&take->instrument, &analysed->instrument))
    rs_fingering_assign(take);
}

static RsTake *copy_with_analysis(const RsTake *take, const RsTake *analysed) {
  RsTake *copy = rs_take_copy(take);
  merge_analysis(copy, analysed);
  return copy;
}

/* Brings the analysis into every state of the history, as if it had come before the first edit.
 * A step that then changes nothing is dropped. */
static void rebase_history(RsDocument *self, const RsTake *analysed) {
  g_autoptr(RsHistory) old = g_steal_pointer(&self->history);
  guint done = rs_history_count_undo(old);
  guint still_done = 0;
  self->history = rs_history_new();
  while (rs_history_count_undo(old) > 0)
    rs_history_undo(old, self->take);

  g_autoptr(RsTake) state = copy_with_analysis(self->take, analysed);
  for (guint step = 0; rs_history_redo(old, self->take); step++) {
    g_autoptr(RsTake) next = copy_with_analysis(self->take, analysed);
    if (rs_history_record(self->history, state, next)) {
      *EDIT(self, rs_history_count_undo(self->history) - 1) = *EDIT(self, step);
      still_done += step < done;
    }
    swap_takes(state, next);
  }
  while (rs_history_count_undo(self->history) > still_done)
    rs_history_undo(self->history, state);
  swap_takes(self->take, state);
}

void rs_document_apply_analysis(RsDocument *self, const RsTake *analysed) {
  g_return_if_fail(!self->before);
  if (self->take->transcribed) {
    merge_analysis(rs_document_begin_edit(self), analysed);
    finish_edit(self, true);
    return;
  }
  g_autoptr(RsTake) before = rs_take_copy(self->take);
  g_autoptr(RsHistory) difference = rs_history_new();
  rebase_history(self, analysed);
  rs_document_announce(self, rs_history_record(difference, before, self->take) | RS_CHANGE_DETAILS,
                       NULL);
}

gint64 rs_document_get_undo_time(RsDocument *self) {
  guint done = rs_history_count_undo(self->history);
  return done > 0 ? EDIT(self, done - 1)->time : 0;
}

bool rs_document_can_undo(RsDocument *self) {
  return rs_history_count_undo(self->history) > 0;
}

bool rs_document_can_redo(RsDocument *self) {
  return rs_history_count_redo(self->history) > 0;
}

void rs_document_undo(RsDocument *self) {
  unsigned change = rs_history_undo(self->history, self->take);
  guint step = rs_history_count_undo(self->history);
  if (change)
    rs_document_announce(self, change, &EDIT(self, step)->place);
}

void rs_document_redo(RsDocument *self) {
  guint step = rs_history_count_undo(self->history);
  unsigned change = rs_history_redo(self->history, self->take);
  if (!change)
    return;
  EDIT(self, step)->time = g_get_monotonic_time();
  rs_document_announce(self, change, &EDIT(self, step)->place);
}
