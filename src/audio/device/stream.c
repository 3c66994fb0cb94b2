/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/stream.h"

#include "audio/device/clock.h"
#include "audio/device/host.h"
#include "audio/device/ring.h"
#include "audio/device/server-stream.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <semaphore.h>

/* How long a slow disk may hold up the reader before input is lost. */
#define INPUT_RING_SECONDS 8

/* An output starts 32 ms ahead of the device, and goes further each time that proves too little. */
#define FIRST_BLOCKS_AHEAD 6
#define MOST_BLOCKS_AHEAD 48
/* Callbacks that fill the device's empty buffer come in a burst, with times that are guesses. */
#define SETTLING_CALLBACKS 20

#define WAIT_SECONDS 0.02
#define DOZE_SECONDS 0.1
#define OPEN_SECONDS 10.0
#define CLOSE_SECONDS 0.5
#define STALL_SECONDS 3.0

struct RsStream {
  atomic_int references; /* the caller and the stream's thread */
  RsDirection direction;
  char *device;
  RsSimulatedInput simulated;

  /* Written by the stream's thread before it sets `flowing` or `ended`. */
  bool fell_back;
  RsStreamFormat format;
  RsRing *to_user;
  RsRing *to_device;
  GError *error;

  sem_t progress;
  atomic_bool flowing;
  atomic_bool ended;
  atomic_bool released; /* the device is free again */
  atomic_bool closing;
  atomic_bool pinned;
  atomic_bool dozing;
  atomic_bool stalled;
  atomic_bool stepping_aside;
  atomic_bool after_gap;
  atomic_uint callbacks;
  atomic_uint blocks_ahead;

  /* Used only by the callback. */
  gint64 position;
  bool was_fed;

  /* Used only by the calling thread. */
  unsigned callbacks_seen;
  double quiet_seconds;
};

static void unref(RsStream *self) {
  if (--self->references > 0)
    return;
  g_clear_pointer(&self->to_user, rs_ring_free);
  g_clear_pointer(&self->to_device, rs_ring_free);
  g_clear_error(&self->error);
  sem_destroy(&self->progress);
  g_free(self->device);
  g_free(self);
}

static void sleep_briefly(void) {
  g_usleep(WAIT_SECONDS * G_USEC_PER_SEC);
}

static double get_wait_seconds(const RsStream *self) {
  return self->dozing ? DOZE_SECONDS : WAIT_SECONDS;
}

static void await_progress(RsStream *self) {
  gint64 deadline = g_get_monotonic_time() + (gint64)(get_wait_seconds(self) * G_USEC_PER_SEC);
  struct timespec until = {deadline / G_USEC_PER_SEC, deadline % G_USEC_PER_SEC * 1000};
  if (sem_trywait(&self->progress) != 0)
    sem_clockwait(&self->progress, CLOCK_MONOTONIC, &until);
}

static void make_rings(RsStream *self) {
  size_t slots = INPUT_RING_SECONDS * self->format.sample_rate / RS_BLOCK_FRAMES;
  size_t frames_size = sizeof(float) * RS_BLOCK_FRAMES * self->format.channels;
  bool input = self->direction == RS_INPUT;
  self->to_user = rs_ring_new(slots, sizeof(RsBlock) + (input ? frames_size : 0));
  if (!input)
    self->to_device = rs_ring_new(MOST_BLOCKS_AHEAD, frames_size);
}

/* The callback's side. */

static void pass_block(RsStream *self, const float *frames, size_t count, double time) {
  RsBlock *block = rs_ring_reserve(self->to_user);
  if (block) {
    *block = (RsBlock){self->position, time, atomic_exchange(&self->after_gap, false), count};
    if (frames)
      memcpy(block->frames, frames, sizeof(float) * count * self->format.channels);
    rs_ring_commit(self->to_user);
  }
  self->position += (gint64)count;
}

static void play_block(RsStream *self, float *frames, double time) {
  size_t size = sizeof(float) * RS_BLOCK_FRAMES * self->format.channels;
  const float *queued = rs_ring_peek(self->to_device);
  if (queued) {
    memcpy(frames, queued, size);
    rs_ring_release(self->to_device);
    pass_block(self, NULL, RS_BLOCK_FRAMES, time);
  } else {
    memset(frames, 0, size);
    if (self->was_fed)
      self->blocks_ahead = MIN(2 * self->blocks_ahead, MOST_BLOCKS_AHEAD);
  }
  self->was_fed = queued != NULL;
}

static void on_block(const float *input, float *output, size_t count, double time, bool after_gap,
                     void *user_data) {
  RsStream *self = user_data;
  unsigned callbacks = ++self->callbacks;
  if (after_gap)
    self->after_gap = true;
  if (self->direction == RS_OUTPUT)
    play_block(self, output, time);
  else
    pass_block(self, input, count, time);
  if (self->direction == RS_INPUT || callbacks >= SETTLING_CALLBACKS)
    self->flowing = true;
  if (!self->dozing)
    sem_post(&self->progress);
}

/* The stream's thread. */

static void set_lost(const RsStream *self, GError **error) {
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_CONNECTION_CLOSED,
                      self->direction == RS_INPUT
                          ? _("The sound input stopped. Check its cable and the sound server, "
                              "then try again.")
                          : _("The sound output stopped. Check its cable and the sound server, "
                              "then try again."));
}

static void end(RsStream *self) {
  self->ended = true;
  sem_post(&self->progress);
}

/* After stepping aside for a scan, only the very same sound may carry on. */
static bool adopt_format(RsStream *self, RsStreamFormat format) {
  if (self->to_user)
    return format.sample_rate == self->format.sample_rate &&
           format.channels == self->format.channels;
  self->format = format;
  self->format.fell_back = self->fell_back;
  make_rings(self);
  return true;
}

/* Returns whether it stopped only to let a scan pass. */
static bool run_on_host_once(RsStream *self) {
  RsHostRequest request = {self->direction, self->device, on_block, self};
  RsStreamFormat format;
  PaStream *stream = rs_host_open(&request, &format, &self->error);
  self->stepping_aside = false;
  if (!stream)
    return false;

  bool alive = adopt_format(self, format) && Pa_StartStream(stream) == paNoError;
  while (alive && !self->closing && (self->pinned || !rs_host_is_scanning())) {
    sleep_briefly();
    alive = Pa_IsStreamActive(stream) == 1;
  }
  if (!alive) {
    set_lost(self, &self->error);
    end(self);
  }
  self->stepping_aside = alive && !self->closing;
  rs_host_close(stream, self->stalled);
  self->after_gap = true;
  return alive && !self->closing;
}

static void run_on_server(RsStream *self, RsServer *server, const RsDevice *device) {
  RsStreamFormat format;
  g_autoptr(RsServerStream) stream =
      rs_server_stream_open(server, device, rs_device_name_means_default(self->device), on_block,
                            self, &format, &self->error);
  if (!stream)
    return;
  adopt_format(self, format);
  while (!self->closing && rs_server_stream_iterate(stream, &self->error))
    if (self->dozing)
      rs_server_stream_rest(stream, DOZE_SECONDS);
  if (!self->closing && !self->error)
    set_lost(self, &self->error);
}

/* A name is the sound server's if it knows it, and otherwise ALSA's or JACK's. */
static void run_device(RsStream *self) {
  g_autoptr(RsServer) server = rs_server_connect(&self->error);
  if (g_error_matches(self->error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
    return;
  g_clear_error(&self->error);
  const RsDevice *device =
      server ? rs_devices_find(server->devices, self->direction, self->device) : NULL;
  if (device) {
    run_on_server(self, server, device);
  } else if (server && rs_device_name_means_default(self->device)) {
    rs_host_set_no_device(self->direction, &self->error);
  } else {
    g_clear_pointer(&server, rs_server_free);
    while (run_on_host_once(self))
      continue;
  }
}

static void run_device_or_default(RsStream *self) {
  run_device(self);
  if (self->to_user || !*self->device ||
      !g_error_matches(self->error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND))
    return;
  g_clear_error(&self->error);
  self->device[0] = '\0';
  self->fell_back = true;
  run_device(self);
}

static void run_simulated(RsStream *self) {
  const RsSimulatedInput *simulated = &self->simulated;
  g_autofree float *frames = g_new(float, RS_BLOCK_FRAMES * simulated->channels);
  while (simulated->waits_for_recording && !self->pinned && !self->closing)
    sleep_briefly();

  double start = rs_clock_now();
  size_t count;
  while (!self->closing &&
         (count = simulated->read(frames, RS_BLOCK_FRAMES, simulated->user_data))) {
    double time = start + self->position / simulated->sample_rate;
    double early = time + count / simulated->sample_rate - rs_clock_now();
    if (!simulated->unpaced && early > 0)
      g_usleep(early * G_USEC_PER_SEC);
    while (simulated->unpaced && !rs_ring_reserve(self->to_user) && !self->closing)
      sleep_briefly();
    if (simulated->drops && simulated->drops(self->position, simulated->user_data))
      self->position += (gint64)count;
    else
      pass_block(self, frames, count, time);
    sem_post(&self->progress);
  }
  if (simulated->destroy)
    simulated->destroy(simulated->user_data);
}

static void *run(void *data) {
  RsStream *self = data;
  if (self->simulated.read)
    run_simulated(self);
  else
    run_device_or_default(self);
  self->released = true;
  end(self);
  unref(self);
  return NULL;
}

/* The calling thread's side. */

static RsStream *stream_new(RsDirection direction) {
  RsStream *self = g_new0(RsStream, 1);
  self->references = 2;
  self->direction = direction;
  self->blocks_ahead = FIRST_BLOCKS_AHEAD;
  sem_init(&self->progress, 0, 0);
  return self;
}

RsStream *rs_stream_open(RsDirection direction, const char *device, const atomic_bool *abandon,
                         GError **error) {
  RsStream *self = stream_new(direction);
  self->device = g_strdup(device ? device : "");
  g_thread_unref(g_thread_new("rs-device", run, self));

  double deadline = rs_clock_now() + OPEN_SECONDS;
  while (!self->flowing && !self->ended && !*abandon && rs_clock_now() < deadline)
    await_progress(self);
  if (self->flowing)
    return self;

  if (self->ended)
    g_propagate_error(error, g_error_copy(self->error));
  else
    rs_server_set_timed_out(error);
  self->stalled = !*abandon;
  rs_stream_close(self);
  return NULL;
}

RsStream *rs_stream_open_simulated(const RsSimulatedInput *simulated) {
  RsStream *self = stream_new(RS_INPUT);
  self->simulated = *simulated;
  self->format = (RsStreamFormat){simulated->sample_rate, simulated->channels};
  make_rings(self);
  g_thread_unref(g_thread_new("rs-simulated", run, self));
  return self;
}

void rs_stream_close(RsStream *self) {
  self->closing = true;
  rs_stream_set_pinned(self, false);
  /* A simulated input cannot hang, and its owner may count on it having been destroyed. */
  double deadline = self->simulated.read ? G_MAXDOUBLE : rs_clock_now() + CLOSE_SECONDS;
  while (!self->released && rs_clock_now() < deadline)
    await_progress(self);
  unref(self);
}

RsStreamFormat rs_stream_get_format(const RsStream *self) {
  return self->format;
}

void rs_stream_set_pinned(RsStream *self, bool pinned) {
  if (atomic_exchange(&self->pinned, pinned) != pinned)
    rs_host_pin(pinned);
}

void rs_stream_set_dozing(RsStream *self, bool dozing) {
  self->dozing = dozing;
}

/* Counts waits, not the time of day, so that a program that was itself stopped for a while does
 * not blame the device. */
static bool has_stalled(RsStream *self) {
  unsigned callbacks = self->callbacks;
  bool quiet = callbacks == self->callbacks_seen && !self->simulated.read;
  self->callbacks_seen = callbacks;
  self->quiet_seconds = quiet ? self->quiet_seconds + get_wait_seconds(self) : 0;
  return self->quiet_seconds > (self->stepping_aside ? OPEN_SECONDS : STALL_SECONDS);
}

bool rs_stream_wait(RsStream *self, GError **error) {
  while (sem_trywait(&self->progress) == 0)
    continue;
  if (!self->ended && !rs_ring_peek(self->to_user))
    await_progress(self);
  if (self->ended) {
    if (self->error)
      g_propagate_error(error, g_error_copy(self->error));
    return false;
  }
  if (has_stalled(self)) {
    self->stalled = true;
    set_lost(self, error);
    return false;
  }
  return true;
}

const RsBlock *rs_stream_peek(RsStream *self) {
  return rs_ring_peek(self->to_user);
}

void rs_stream_release(RsStream *self) {
  rs_ring_release(self->to_user);
}

bool rs_stream_is_hungry(RsStream *self) {
  return rs_ring_count(self->to_device) < self->blocks_ahead;
}

void rs_stream_write(RsStream *self, const float *frames) {
  float *slot = rs_ring_reserve(self->to_device);
  g_assert(slot);
  if (self->format.channels == 2)
    memcpy(slot, frames, sizeof(float) * 2 * RS_BLOCK_FRAMES);
  else
    for (int i = 0; i < RS_BLOCK_FRAMES; i++)
      slot[i] = (frames[2 * i] + frames[2 * i + 1]) / 2;
  rs_ring_commit(self->to_device);
}
