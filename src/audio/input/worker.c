/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/worker.h"

#include "audio/midi/midi-out.h"
#include "formats/audio/backing-leak.h"

#include <stdatomic.h>

typedef struct {
  guint id;
  RsTapFunc func;
  void *user_data;
  GDestroyNotify destroy;
} Tap;

typedef struct Work Work;

struct Work {
  void (*run)(RsWorker *self, const Work *work); /* NULL ends the thread */
  union {
    struct {
      double sample_rate;
      bool in_take;
    };
    size_t count;
    RsMessage *message;
    RsHearingOptions options;
    bool enabled;
    Tap tap;
    RsBacking *backing;
  };
  float samples[];
};

struct RsWorker {
  GThread *thread;
  GAsyncQueue *queue;
  RsMailbox *mailbox;
  atomic_bool quitting;

  /* Used only by the thread. */
  RsHearingOptions options;
  double sample_rate;
  bool in_take;
  RsTranscriber *transcriber;
  RsBacking *backing; /* these two only while its leak is cancelled */
  RsBackingCanceller *canceller;
  RsMidiOut *midi;
  GArray *taps;
};

static void post(RsWorker *self, RsMessage message) {
  rs_mailbox_post(self->mailbox, rs_message_new(message));
}

static void on_event(const RsEvent *event, void *user_data) {
  RsWorker *self = user_data;
  GError *error = NULL;
  if (self->midi && !rs_midi_out_send(self->midi, event, &error)) {
    g_clear_pointer(&self->midi, rs_midi_out_free);
    post(self, (RsMessage){.kind = RS_MESSAGE_MIDI_REFUSED, .error = error});
  }
  post(self, (RsMessage){.kind = RS_MESSAGE_EVENT, .in_take = self->in_take, .event = *event});
}

static void stop_hearing(RsWorker *self) {
  if (self->canceller)
    rs_backing_canceller_finish(self->canceller);
  g_clear_pointer(&self->canceller, rs_backing_canceller_free);
  g_clear_pointer(&self->backing, rs_backing_free);
  if (self->transcriber)
    rs_transcriber_finish(self->transcriber);
  g_clear_pointer(&self->transcriber, rs_transcriber_free);
}

/* Without a transcriber the sound is still recorded. */
static void start_hearing(RsWorker *self, double sample_rate) {
  if (sample_rate == 0 || self->quitting)
    return;
  GError *error = NULL;
  self->transcriber = rs_transcriber_new(sample_rate, &self->options, on_event, self, &error);
  if (!self->transcriber)
    post(self, (RsMessage){.kind = RS_MESSAGE_NOTICE, .error = error});
}

static void restart(RsWorker *self, const Work *work) {
  stop_hearing(self);
  self->sample_rate = work->sample_rate;
  self->in_take = work->in_take;
  start_hearing(self, self->sample_rate);
}

static void hear(const float *samples, size_t count, void *user_data) {
  const RsWorker *self = user_data;
  if (self->transcriber)
    rs_transcriber_feed(self->transcriber, samples, count);
}

static void cancel_leak(RsWorker *self, const Work *work) {
  stop_hearing(self);
  GError *error = NULL;
  self->backing = work->backing;
  self->canceller = rs_backing_canceller_new(self->backing, self->sample_rate, hear, self, &error);
  if (!self->canceller)
    post(self, (RsMessage){.kind = RS_MESSAGE_NOTICE, .error = error});
  start_hearing(self, self->canceller ? RS_SIGNAL_RATE : self->sample_rate);
}

static void feed(RsWorker *self, const Work *work) {
  if (self->quitting)
    return;
  if (self->canceller)
    rs_backing_canceller_feed(self->canceller, work->samples, work->count);
  else
    hear(work->samples, work->count, self);
  for (guint i = 0; i < self->taps->len; i++) {
    const Tap *tap = &g_array_index(self->taps, Tap, i);
    tap->func(work->samples, work->count, self->sample_rate, tap->user_data);
  }
}

static void forward(RsWorker *self, const Work *work) {
  const RsMessage *message = work->message;
  if (self->backing && message->kind == RS_MESSAGE_BACKING)
    rs_backing_note_anchor(self->backing, message->anchor);
  if (self->backing && message->kind == RS_MESSAGE_BACKING_LOST)
    self->backing->end_seconds = message->seconds;
  rs_mailbox_post(self->mailbox, work->message);
}

static void set_hearing(RsWorker *self, const Work *work) {
  self->options = work->options;
  if (self->in_take)
    return;
  stop_hearing(self);
  start_hearing(self, self->sample_rate);
}

static void set_midi_out(RsWorker *self, const Work *work) {
  GError *error = NULL;
  if (!work->enabled)
    g_clear_pointer(&self->midi, rs_midi_out_free);
  else if (!self->midi)
    self->midi = rs_midi_out_new(&error);
  if (error)
    post(self, (RsMessage){.kind = RS_MESSAGE_MIDI_REFUSED, .error = error});
}

static void add_tap(RsWorker *self, const Work *work) {
  g_array_append_val(self->taps, work->tap);
}

static void remove_tap(RsWorker *self, const Work *work) {
  for (guint i = self->taps->len; i-- > 0;)
    if (g_array_index(self->taps, Tap, i).id == work->tap.id)
      g_array_remove_index(self->taps, i);
}

static void clear_tap(void *data) {
  const Tap *tap = data;
  if (tap->destroy)
    tap->destroy(tap->user_data);
}

static void *run(void *data) {
  RsWorker *self = data;
  for (;;) {
    g_autofree Work *work = g_async_queue_pop(self->queue);
    if (!work->run)
      break;
    work->run(self, work);
  }
  stop_hearing(self);
  g_clear_pointer(&self->midi, rs_midi_out_free);
  g_array_unref(self->taps);
  return NULL;
}

static void push(RsWorker *self, const Work *work) {
  g_async_queue_push(self->queue, g_memdup2(work, sizeof *work));
}

RsWorker *rs_worker_new(RsMailbox *mailbox) {
  RsWorker *self = g_new0(RsWorker, 1);
  self->queue = g_async_queue_new();
  self->mailbox = mailbox;
  self->options = rs_hearing_options_default();
  self->taps = g_array_new(FALSE, FALSE, sizeof(Tap));
  g_array_set_clear_func(self->taps, clear_tap);
  self->thread = g_thread_new("rs-worker", run, self);
  return self;
}

void rs_worker_free(RsWorker *self) {
  self->quitting = true;
  push(self, &(Work){0});
  g_thread_join(self->thread);
  g_async_queue_unref(self->queue);
  g_free(self);
}

void rs_worker_restart(RsWorker *self, double sample_rate, bool in_take) {
  push(self, &(Work){restart, .sample_rate = sample_rate, .in_take = in_take});
}

void rs_worker_cancel_leak(RsWorker *self, const RsBacking *backing) {
  push(self, &(Work){cancel_leak, .backing = rs_backing_copy(backing)});
}

void rs_worker_feed(RsWorker *self, const float *samples, size_t count) {
  Work *work = g_malloc(sizeof(Work) + count * sizeof(float));
  *work = (Work){feed, .count = count};
  memcpy(work->samples, samples, count * sizeof(float));
  g_async_queue_push(self->queue, work);
}

void rs_worker_forward(RsWorker *self, RsMessage message) {
  push(self, &(Work){forward, .message = rs_message_new(message)});
}

int rs_worker_get_backlog(RsWorker *self) {
  return g_async_queue_length(self->queue);
}

void rs_worker_set_hearing(RsWorker *self, const RsHearingOptions *options) {
  push(self, &(Work){set_hearing, .options = *options});
}

void rs_worker_set_midi_out(RsWorker *self, bool enabled) {
  push(self, &(Work){set_midi_out, .enabled = enabled});
}

void rs_worker_add_tap(RsWorker *self, guint id, RsTapFunc func, void *user_data,
                       GDestroyNotify destroy) {
  push(self, &(Work){add_tap, .tap = {id, func, user_data, destroy}});
}

void rs_worker_remove_tap(RsWorker *self, guint id) {
  push(self, &(Work){remove_tap, .tap = {id}});
}
