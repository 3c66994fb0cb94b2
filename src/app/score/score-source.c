/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/score/score-source.h"

#include <gio/gio.h>
#include <math.h>

/* Up to here, writing out the take costs a small part of a frame. */
#define MOST_NOTES_AT_ONCE 2000

/* While a long take is recorded, the thread rests this long between scores. */
#define LIVE_PAUSE_MS 80

struct _RsScoreSource {
  GObject parent_instance;
  RsDocument *document;
  RsScore *score;
  RsScore *finished;         /* by the thread, and not yet given out */
  GCancellable *cancellable; /* while the thread is at work */
  guint pause;
  bool stale;    /* the take has changed since the last score was begun */
  bool unusable; /* the score is of another take */
};

typedef struct {
  RsTake *take;
  double until_seconds;
} Order;

G_DEFINE_FINAL_TYPE(RsScoreSource, rs_score_source, G_TYPE_OBJECT)

static guint changed_signal;

static double until_seconds(RsScoreSource *self) {
  return rs_document_is_recording(self->document) ? rs_document_get_cursor(self->document)
                                                  : -INFINITY;
}

static bool needs_thread(RsScoreSource *self) {
  return !self->unusable && rs_document_get_take(self->document)->notes->len > MOST_NOTES_AT_ONCE;
}

static void order_free(void *data) {
  Order *order = data;
  g_clear_pointer(&order->take, rs_take_free);
  g_free(order);
}

static void write_in_thread(GTask *task, void *source, void *data, GCancellable *cancellable) {
  Order *order = data;
  RsScore *score = rs_score_new_until(order->take, order->until_seconds);
  g_clear_pointer(&order->take, rs_take_free);
  g_task_return_pointer(task, score, (GDestroyNotify)rs_score_free);
}

/* Never at once, so that a burst of changes leads to one score. */
static void schedule_thread(RsScoreSource *self, guint milliseconds);

static void on_written(GObject *object, GAsyncResult *result, void *user_data) {
  RsScore *score = g_task_propagate_pointer(G_TASK(result), NULL);
  if (!score)
    return; /* cancelled, so the source may be gone */
  RsScoreSource *self = user_data;
  g_clear_object(&self->cancellable);
  g_clear_pointer(&self->finished, rs_score_free);
  self->finished = score;
  schedule_thread(self, rs_document_is_recording(self->document) ? LIVE_PAUSE_MS : 0);
  g_signal_emit(self, changed_signal, 0);
}

static void start_thread(RsScoreSource *self) {
  self->pause = 0;
  if (!self->stale || !needs_thread(self))
    return;
  self->stale = false;
  self->cancellable = g_cancellable_new();
  Order *order = g_new(Order, 1);
  *order = (Order){rs_take_copy(rs_document_get_take(self->document)), until_seconds(self)};
  g_autoptr(GTask) task = g_task_new(NULL, self->cancellable, on_written, self);
  g_task_set_task_data(task, order, order_free);
  g_task_run_in_thread(task, write_in_thread);
}

static void schedule_thread(RsScoreSource *self, guint milliseconds) {
  if (!self->cancellable && !self->pause)
    self->pause = g_timeout_add_once(milliseconds, (GSourceOnceFunc)start_thread, self);
}

static void stop_thread(RsScoreSource *self) {
  g_cancellable_cancel(self->cancellable);
  g_clear_object(&self->cancellable);
  g_clear_handle_id(&self->pause, g_source_remove);
  g_clear_pointer(&self->finished, rs_score_free);
}

static void invalidate(RsScoreSource *self) {
  self->stale = true;
  if (needs_thread(self)) {
    schedule_thread(self, 0);
  } else {
    stop_thread(self);
    g_signal_emit(self, changed_signal, 0);
  }
}

static void on_take_changed(RsScoreSource *self, guint changes) {
  self->unusable |= (changes & RS_CHANGE_OPENED) != 0;
  if (changes & ~RS_CHANGE_DETAILS)
    invalidate(self);
}

/* A recording gets a new bar as soon as its time has come. */
static void on_cursor_changed(RsScoreSource *self) {
  const RsScore *score = self->finished ? self->finished : self->score;
  if (score && !self->cancellable && until_seconds(self) > score->good_until_seconds)
    invalidate(self);
}

const RsScore *rs_score_source_refresh(RsScoreSource *self, bool *renewed) {
  RsScore *newer = g_steal_pointer(&self->finished);
  if (!newer && self->stale && !needs_thread(self)) {
    newer = rs_score_new_until(rs_document_get_take(self->document), until_seconds(self));
    self->stale = self->unusable = false;
  }
  *renewed = newer != NULL;
  if (newer) {
    g_clear_pointer(&self->score, rs_score_free);
    self->score = newer;
  }
  return self->score;
}

const RsNote *rs_score_source_find_note(RsScoreSource *self, const RsScoreNote *note) {
  const RsTake *take = rs_document_get_take(self->document);
  if (note->take_index < take->notes->len && rs_take_note(take, note->take_index)->id == note->id)
    return rs_take_note(take, note->take_index);
  /* After an edit it is most likely near its old place. */
  for (guint distance = 1; distance <= take->notes->len + note->take_index; distance++) {
    guint places[] = {note->take_index + distance, note->take_index - distance};
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++)
      if (places[i] < take->notes->len && rs_take_note(take, places[i])->id == note->id)
        return rs_take_note(take, places[i]);
  }
  return NULL;
}

RsScoreSource *rs_score_source_new(RsDocument *document) {
  RsScoreSource *self = g_object_new(RS_TYPE_SCORE_SOURCE, NULL);
  self->document = g_object_ref(document);
  g_signal_connect_object(document, "changed", G_CALLBACK(on_take_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "cursor-changed", G_CALLBACK(on_cursor_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(document, "notify::recording", G_CALLBACK(invalidate), self,
                          G_CONNECT_SWAPPED);
  return self;
}

static void rs_score_source_finalize(GObject *object) {
  RsScoreSource *self = RS_SCORE_SOURCE(object);
  stop_thread(self);
  g_clear_pointer(&self->score, rs_score_free);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(rs_score_source_parent_class)->finalize(object);
}

static void rs_score_source_class_init(RsScoreSourceClass *class) {
  G_OBJECT_CLASS(class)->finalize = rs_score_source_finalize;
  changed_signal = g_signal_new("changed", RS_TYPE_SCORE_SOURCE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void rs_score_source_init(RsScoreSource *self) {
  self->stale = self->unusable = true;
}
