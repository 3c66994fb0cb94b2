/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/engine.h"

#include "audio/device/clock.h"
#include "audio/input/capture.h"

#include <signal.h>

#define LEVELS_SECONDS (1.0 / 30)

typedef enum {
  REQUEST_OPEN,
  REQUEST_OPEN_SIMULATED,
  REQUEST_CLOSE,
  REQUEST_HEARING,
  REQUEST_METRONOME,
  REQUEST_REMEMBERING,
  REQUEST_ALERT,
  REQUEST_RECORD,
  REQUEST_STOP,
  REQUEST_KEEP,
  REQUEST_QUIT,
} RequestKind;

typedef struct {
  RequestKind kind;
  char *name; /* of a device or a file */
  int channel;
  double seconds;
  bool enabled;
  RsSimulatedInput simulated;
  RsHearingOptions hearing;
  RsMetronome *metronome;
  RsLooper *looper;
  RsBacking *backing;
} Request;

struct RsEngine {
  RsMessageFunc func;
  void *user_data;
  RsEngineState state;
  guint last_tap;

  RsMailbox *mailbox;
  RsInputMeter *meter;
  RsWorker *worker;
  GThread *thread;
  GAsyncQueue *requests;
  atomic_bool quitting;
  atomic_bool levels_posted; /* and not yet delivered */
  double levels_time;        /* used only by the audio thread */
};

static void free_request(Request *request) {
  g_clear_pointer(&request->metronome, rs_metronome_unref);
  g_clear_pointer(&request->looper, rs_looper_unref);
  g_clear_pointer(&request->backing, rs_backing_free);
  g_free(request->name);
  g_free(request);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Request, free_request)

static void carry_out(RsEngine *self, RsCapture *capture, const Request *request) {
  switch (request->kind) {
  case REQUEST_OPEN:
    rs_capture_open(capture, request->name, request->channel);
    break;
  case REQUEST_OPEN_SIMULATED:
    rs_capture_open_simulated(capture, &request->simulated, request->channel);
    break;
  case REQUEST_CLOSE:
  case REQUEST_QUIT:
    rs_capture_close(capture);
    break;
  case REQUEST_HEARING:
    rs_worker_set_hearing(self->worker, &request->hearing);
    break;
  case REQUEST_METRONOME:
    rs_capture_set_metronome(capture, request->metronome);
    break;
  case REQUEST_REMEMBERING:
    rs_capture_set_remembering(capture, request->enabled);
    break;
  case REQUEST_ALERT:
    rs_capture_set_alert(capture, request->enabled);
    break;
  case REQUEST_RECORD:
    rs_capture_record(capture, request->name, request->seconds);
    if (request->looper)
      rs_capture_play_along(capture, request->looper, request->backing);
    break;
  case REQUEST_STOP:
    rs_capture_stop(capture);
    break;
  case REQUEST_KEEP:
    rs_capture_keep(capture, request->name);
    break;
  }
}

/* Levels go round the worker, and only one such message is ever on its way. */
static void announce_levels(RsEngine *self, RsEngineState state) {
  double now = rs_clock_now();
  if (state != RS_ENGINE_CLOSED && now - self->levels_time < LEVELS_SECONDS)
    return;
  self->levels_time = now;
  bool news = rs_input_meter_has_news(self->meter) || state == RS_ENGINE_RECORDING;
  if (news && !atomic_exchange(&self->levels_posted, true))
    rs_mailbox_post(self->mailbox, rs_message_new((RsMessage){.kind = RS_MESSAGE_LEVELS}));
}

/* A limit on the size of files should fail a write, as a full disk does, not end the program. */
static void survive_file_size_limit(void) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGXFSZ);
  pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

static void *run_audio_thread(void *data) {
  RsEngine *self = data;
  survive_file_size_limit();
  RsCapture *capture = rs_capture_new(self->meter, self->worker, &self->quitting);
  for (bool running = true; running;) {
    bool closed = rs_capture_get_state(capture) == RS_ENGINE_CLOSED;
    g_autoptr(Request) request =
        closed ? g_async_queue_pop(self->requests) : g_async_queue_try_pop(self->requests);
    if (request)
      carry_out(self, capture, request);
    else
      rs_capture_pump(capture);
    announce_levels(self, rs_capture_get_state(capture));
    running = !request || request->kind != REQUEST_QUIT;
  }
  rs_capture_free(capture);
  return NULL;
}

static void deliver(void *item, void *user_data) {
  RsEngine *self = user_data;
  RsMessage *message = item;
  if (message->kind == RS_MESSAGE_LEVELS)
    self->levels_posted = false;
  if (message->kind == RS_MESSAGE_STATE)
    self->state = message->state;
  message->state = self->state;
  self->func(message, self->user_data);
}

RsEngine *rs_engine_new(RsMessageFunc func, void *user_data) {
  g_return_val_if_fail(func, NULL);
  RsEngine *self = g_new0(RsEngine, 1);
  self->func = func;
  self->user_data = user_data;
  self->mailbox = rs_mailbox_new(deliver, self, (GDestroyNotify)rs_message_free);
  self->meter = rs_input_meter_new();
  self->worker = rs_worker_new(self->mailbox);
  self->requests = g_async_queue_new();
  self->thread = g_thread_new("rs-audio", run_audio_thread, self);
  return self;
}

static void ask(RsEngine *self, Request request) {
  g_async_queue_push(self->requests, g_memdup2(&request, sizeof request));
}

void rs_engine_free(RsEngine *self) {
  self->quitting = true;
  ask(self, (Request){REQUEST_QUIT});
  g_thread_join(self->thread);
  g_async_queue_unref(self->requests);
  rs_worker_free(self->worker);
  rs_input_meter_free(self->meter);
  rs_mailbox_free(self->mailbox);
  g_free(self);
}

void rs_engine_open(RsEngine *self, const char *device, int channel) {
  ask(self, (Request){REQUEST_OPEN, .name = g_strdup(device ? device : ""), .channel = channel});
}

void rs_engine_open_simulated(RsEngine *self, const RsSimulatedInput *simulated, int channel) {
  g_return_if_fail(simulated->read && simulated->sample_rate > 0);
  g_return_if_fail(simulated->channels >= 1 && simulated->channels <= RS_MAX_DEVICE_CHANNELS);
  ask(self, (Request){REQUEST_OPEN_SIMULATED, .simulated = *simulated, .channel = channel});
}

void rs_engine_close(RsEngine *self) {
  ask(self, (Request){REQUEST_CLOSE});
}

void rs_engine_set_hearing(RsEngine *self, const RsHearingOptions *options) {
  ask(self, (Request){REQUEST_HEARING, .hearing = *options});
}

void rs_engine_set_metronome(RsEngine *self, RsMetronome *metronome) {
  RsMetronome *held = metronome ? rs_metronome_ref(metronome) : NULL;
  ask(self, (Request){REQUEST_METRONOME, .metronome = held});
}

void rs_engine_set_midi_out(RsEngine *self, bool enabled) {
  rs_worker_set_midi_out(self->worker, enabled);
  ask(self, (Request){REQUEST_ALERT, .enabled = enabled});
}

void rs_engine_set_remembering(RsEngine *self, bool enabled) {
  ask(self, (Request){REQUEST_REMEMBERING, .enabled = enabled});
}

void rs_engine_record(RsEngine *self, const char *path) {
  rs_engine_record_for(self, path, RS_MAX_TAKE_SECONDS);
}

void rs_engine_record_for(RsEngine *self, const char *path, double seconds) {
  g_return_if_fail(path && seconds > 0);
  ask(self, (Request){REQUEST_RECORD, .name = g_strdup(path), .seconds = seconds});
}

void rs_engine_record_over(RsEngine *self, const RsTake *take, RsLooper *looper, double seconds) {
  g_return_if_fail(take->audio_path && take->backing && take->backing->audio_path && seconds > 0);
  ask(self, (Request){REQUEST_RECORD, .name = g_strdup(take->audio_path), .seconds = seconds,
                      .looper = rs_looper_ref(looper), .backing = rs_backing_copy(take->backing)});
}

void rs_engine_stop(RsEngine *self) {
  ask(self, (Request){REQUEST_STOP});
}

void rs_engine_keep(RsEngine *self, const char *path) {
  g_return_if_fail(path);
  ask(self, (Request){REQUEST_KEEP, .name = g_strdup(path)});
}

guint rs_engine_add_tap(RsEngine *self, RsTapFunc func, void *user_data, GDestroyNotify destroy) {
  rs_worker_add_tap(self->worker, ++self->last_tap, func, user_data, destroy);
  return self->last_tap;
}

void rs_engine_remove_tap(RsEngine *self, guint id) {
  rs_worker_remove_tap(self->worker, id);
}

RsEngineState rs_engine_get_state(const RsEngine *self) {
  return self->state;
}

RsLevels rs_engine_get_levels(RsEngine *self) {
  return rs_input_meter_get_levels(self->meter);
}

double rs_engine_get_seconds(RsEngine *self) {
  return rs_input_meter_get_seconds(self->meter);
}

gint64 rs_engine_get_peaks(RsEngine *self, RsPeak *peaks, size_t count) {
  return rs_input_meter_get_peaks(self->meter, peaks, count);
}

gboolean rs_engine_get_samples(RsEngine *self, float *samples, size_t count) {
  return rs_input_meter_get_samples(self->meter, samples, count);
}
