/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/corrections/slow-edits.h"

#include "app/model/background.h"
#include "transcribe/fingering/fingering.h"

typedef struct {
  RsSlowEditFunc func;
  void *data;
  RsTake *before;
  RsHistory *step; /* holds the edit, undone, so that it can be redone on the take itself */
} Edit;

static void edit_free(Edit *self) {
  g_free(self->data);
  rs_take_free(self->before);
  rs_history_free(self->step);
  g_free(self);
}

/* The first is running. The task keeps the take alive, so the queue is empty when it is freed. */
static GQueue *get_queue(RsOpenTake *take) {
  GQueue *queue = g_object_get_data(G_OBJECT(take), "slow-edits");
  if (!queue) {
    queue = g_queue_new();
    g_object_set_data_full(G_OBJECT(take), "slow-edits", queue, (GDestroyNotify)g_queue_free);
  }
  return queue;
}

static void work_out(GTask *task, void *take, void *data, GCancellable *cancellable) {
  Edit *edit = data;
  g_autoptr(RsTake) after = rs_take_copy(edit->before);
  edit->func(after, edit->data);
  rs_history_clear(edit->step);
  rs_history_record(edit->step, edit->before, after);
  rs_history_undo(edit->step, after);
  g_task_return_boolean(task, TRUE);
}

static bool music_differs(const RsTake *a, const RsTake *b) {
  g_autoptr(RsHistory) history = rs_history_new();
  return rs_history_record(history, a, b) != 0;
}

static void start_first(RsOpenTake *take);

static void on_worked_out(GObject *source, GAsyncResult *result, void *unused) {
  RsOpenTake *take = RS_OPEN_TAKE(source);
  RsDocument *document = rs_open_take_get_document(take);
  Edit *edit = g_queue_peek_head(get_queue(take));
  if (music_differs(edit->before, rs_document_get_take(document))) {
    start_first(take);
    return;
  }
  g_queue_pop_head(get_queue(take));
  rs_history_redo(edit->step, rs_document_begin_edit(document));
  rs_document_end_edit(document);
  edit_free(edit);
  if (rs_slow_edits_are_pending(take))
    start_first(take);
}

static void start_first(RsOpenTake *take) {
  Edit *edit = g_queue_peek_head(get_queue(take));
  rs_take_free(edit->before);
  edit->before = rs_take_copy(rs_document_get_take(rs_open_take_get_document(take)));
  g_autoptr(GTask) task = g_task_new(take, NULL, on_worked_out, NULL);
  g_task_set_task_data(task, edit, NULL);
  rs_background_run(RS_QUEUE_AT_ONCE, task, work_out);
}

void rs_slow_edit_run(RsOpenTake *take, RsSlowEditFunc func, const void *data, size_t size) {
  Edit *edit = g_new(Edit, 1);
  *edit = (Edit){func, g_memdup2(data, size), NULL, rs_history_new()};
  g_queue_push_tail(get_queue(take), edit);
  if (get_queue(take)->length == 1)
    start_first(take);
}

static void set_instrument(RsTake *take, const void *instrument) {
  if (rs_instrument_equal(instrument, &take->instrument))
    return;
  take->instrument = *(const RsInstrument *)instrument;
  rs_fingering_assign(take);
}

void rs_slow_edit_set_instrument(RsOpenTake *take, const RsInstrument *instrument) {
  rs_slow_edit_run(take, set_instrument, instrument, sizeof *instrument);
}

bool rs_slow_edits_are_pending(RsOpenTake *take) {
  return get_queue(take)->length > 0;
}
