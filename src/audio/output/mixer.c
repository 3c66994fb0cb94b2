/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/mixer.h"

#include "audio/device/clock.h"
#include "audio/device/mailbox.h"
#include "audio/device/stream.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>
#include <soxr.h>

#define BLOCK_SAMPLES (RS_BLOCK_FRAMES * RS_MIXER_CHANNELS)

/* The device stays open this long after the last sound, so that the next one starts at once. */
#define LINGER_SECONDS 10.0
/* Stands for the latency until the device has played its first block. */
#define GUESSED_LATENCY_SECONDS 0.1
/* With no device, sources are run in turns of this length, and two turns ahead. */
#define UNHEARD_TURN_SECONDS 0.02

typedef struct {
  guint id;
  RsSourceFunc func;
  void *user_data;
  GDestroyNotify destroy;
  const atomic_bool *muted; /* or NULL */
  atomic_bool removed;
} Source;

typedef struct {
  GError *error;
  bool stopped;
} Problem;

struct RsMixer {
  RsMixerProblemFunc func;
  void *user_data;
  RsMailbox *problems;
  GThread *feeder;
  atomic_bool quitting;

  GMutex lock; /* over this group; never held while a source runs */
  GCond changed;
  GPtrArray *sources; /* only the feeder takes any out */
  guint last_id;
  char *device;
  bool device_changed;
  gint64 rendered;
  gint64 heard;
  gint64 stream_start; /* our position at the device's frame 0 */
  RsClock clock;       /* of our positions */

  /* Used only by the feeder. */
  float mix[BLOCK_SAMPLES];
};

static void free_source(Source *source) {
  if (source->destroy)
    source->destroy(source->user_data);
  g_free(source);
}

static Source *get_source(RsMixer *self, guint index) {
  g_mutex_lock(&self->lock);
  Source *source = index < self->sources->len ? self->sources->pdata[index] : NULL;
  g_mutex_unlock(&self->lock);
  return source;
}

static void drop_source(RsMixer *self, guint index) {
  g_mutex_lock(&self->lock);
  Source *source = g_ptr_array_steal_index(self->sources, index);
  g_mutex_unlock(&self->lock);
  free_source(source);
}

static bool is_muted(const Source *source) {
  return source->muted && *source->muted;
}

/* Returns whether there were any. */
static bool drop_audible_sources(RsMixer *self) {
  bool dropped = false;
  Source *source;
  for (guint i = 0; (source = get_source(self, i));) {
    if (is_muted(source)) {
      i++;
    } else {
      drop_source(self, i);
      dropped = true;
    }
  }
  return dropped;
}

static bool has_only_muted_sources(RsMixer *self) {
  guint muted = 0;
  const Source *source;
  while ((source = get_source(self, muted)) && is_muted(source))
    muted++;
  return muted > 0 && !source;
}

/* Returns whether the source goes on. */
static bool mix_source(RsMixer *self, Source *source) {
  float frames[BLOCK_SAMPLES] = {0};
  bool fading = source->removed;
  bool more = source->func(frames, RS_BLOCK_FRAMES, self->rendered, source->user_data);
  for (int i = 0; i < BLOCK_SAMPLES; i++) {
    float gain = fading ? 1 - (float)i / BLOCK_SAMPLES : 1;
    self->mix[i] += isfinite(frames[i]) ? gain * frames[i] : 0;
  }
  return more && !fading;
}

static size_t mix_block(void *data, soxr_in_t *frames, size_t wanted) {
  RsMixer *self = data;
  memset(self->mix, 0, sizeof self->mix);
  Source *source;
  for (guint i = 0; (source = get_source(self, i));)
    if (mix_source(self, source))
      i++;
    else
      drop_source(self, i);
  g_mutex_lock(&self->lock);
  self->rendered += RS_BLOCK_FRAMES;
  g_mutex_unlock(&self->lock);
  *frames = self->mix;
  return RS_BLOCK_FRAMES;
}

static void read_stamps(RsMixer *self, RsStream *stream) {
  double ratio = RS_MIXER_RATE / rs_stream_get_format(stream).sample_rate;
  g_mutex_lock(&self->lock);
  for (const RsBlock *stamp; (stamp = rs_stream_peek(stream)); rs_stream_release(stream))
    rs_clock_stamp(&self->clock, self->stream_start + llround(stamp->position * ratio),
                   stamp->time);
  g_mutex_unlock(&self->lock);
}

static void top_up(RsStream *stream, soxr_t resampler) {
  while (rs_stream_is_hungry(stream)) {
    float frames[BLOCK_SAMPLES] = {0};
    soxr_output(resampler, frames, RS_BLOCK_FRAMES);
    for (int i = 0; i < BLOCK_SAMPLES; i++)
      frames[i] = CLAMP(frames[i], -1.0f, 1.0f);
    rs_stream_write(stream, frames);
  }
}

static bool is_device_changed(RsMixer *self) {
  g_mutex_lock(&self->lock);
  bool changed = self->device_changed;
  g_mutex_unlock(&self->lock);
  return changed;
}

/* Until there is nothing more to play on this device, or it fails. */
static void feed(RsMixer *self, RsStream *stream, GError **error) {
  soxr_t resampler = soxr_create(RS_MIXER_RATE, rs_stream_get_format(stream).sample_rate,
                                 RS_MIXER_CHANNELS, NULL, NULL, NULL, NULL);
  soxr_set_input_fn(resampler, mix_block, self, RS_BLOCK_FRAMES);
  double last_sound = rs_clock_now();
  do {
    bool playing = get_source(self, 0) != NULL;
    rs_stream_set_pinned(stream, playing);
    if (playing)
      last_sound = rs_clock_now();
    read_stamps(self, stream);
    top_up(stream, resampler);
  } while (!self->quitting && !is_device_changed(self) &&
           rs_clock_now() < last_sound + LINGER_SECONDS && rs_stream_wait(stream, error));
  soxr_delete(resampler);
}

/* The system's clock takes the place of a device, until one is needed or another is chosen. */
static void run_unheard(RsMixer *self) {
  g_mutex_lock(&self->lock);
  rs_clock_reset(&self->clock, RS_MIXER_RATE);
  rs_clock_stamp(&self->clock, self->rendered, rs_clock_now());
  g_mutex_unlock(&self->lock);
  while (!self->quitting && !is_device_changed(self) && has_only_muted_sources(self)) {
    soxr_in_t unheard;
    if (rs_mixer_get_time_of(self, self->rendered) < rs_clock_now() + 2 * UNHEARD_TURN_SECONDS)
      mix_block(self, &unheard, RS_BLOCK_FRAMES);
    else
      g_usleep(UNHEARD_TURN_SECONDS * G_USEC_PER_SEC);
  }
}

static void report(RsMixer *self, GError *error, bool stopped) {
  rs_mailbox_post(self->problems, g_memdup2(&(Problem){error, stopped}, sizeof(Problem)));
}

static void play_on(RsMixer *self, const char *device) {
  g_autoptr(GError) error = NULL;
  RsStream *stream = rs_stream_open(RS_OUTPUT, device, &self->quitting, &error);
  if (stream && rs_stream_get_format(stream).fell_back)
    report(self,
           g_error_new(G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                       _("“%s” is missing or busy, so the default output is used."), device),
           false);
  if (stream)
    feed(self, stream, &error);
  if (error && drop_audible_sources(self))
    report(self, g_error_copy(error), true);
  g_clear_pointer(&stream, rs_stream_close);
  if (error)
    run_unheard(self);
}

/* Returns the device to play on, or NULL to quit. */
static char *await_sources(RsMixer *self) {
  g_mutex_lock(&self->lock);
  self->stream_start = self->heard = self->rendered;
  rs_clock_reset(&self->clock, RS_MIXER_RATE);
  while (self->sources->len == 0 && !self->quitting)
    g_cond_wait(&self->changed, &self->lock);
  self->device_changed = false;
  char *device = self->quitting ? NULL : g_strdup(self->device);
  g_mutex_unlock(&self->lock);
  return device;
}

static void *run_feeder(void *data) {
  RsMixer *self = data;
  for (char *device; (device = await_sources(self)); g_free(device))
    play_on(self, device);
  while (get_source(self, 0))
    drop_source(self, 0);
  return NULL;
}

static void deliver_problem(void *item, void *user_data) {
  const RsMixer *self = user_data;
  const Problem *problem = item;
  if (self->func)
    self->func(problem->error, problem->stopped, self->user_data);
}

static void free_problem(void *item) {
  g_error_free(((Problem *)item)->error);
  g_free(item);
}

RsMixer *rs_mixer_new(RsMixerProblemFunc func, void *user_data) {
  RsMixer *self = g_new0(RsMixer, 1);
  self->func = func;
  self->user_data = user_data;
  self->problems = rs_mailbox_new(deliver_problem, self, free_problem);
  g_mutex_init(&self->lock);
  g_cond_init(&self->changed);
  self->sources = g_ptr_array_new();
  self->device = g_strdup("");
  self->feeder = g_thread_new("rs-feeder", run_feeder, self);
  return self;
}

void rs_mixer_free(RsMixer *self) {
  g_mutex_lock(&self->lock);
  self->quitting = true;
  g_cond_signal(&self->changed);
  g_mutex_unlock(&self->lock);
  g_thread_join(self->feeder);

  rs_mailbox_free(self->problems);
  g_ptr_array_unref(self->sources);
  g_free(self->device);
  g_cond_clear(&self->changed);
  g_mutex_clear(&self->lock);
  g_free(self);
}

void rs_mixer_set_device(RsMixer *self, const char *device) {
  device = device ? device : "";
  g_mutex_lock(&self->lock);
  self->device_changed |= !g_str_equal(device, self->device);
  g_free(self->device);
  self->device = g_strdup(device);
  g_mutex_unlock(&self->lock);
}

guint rs_mixer_add(RsMixer *self, RsSourceFunc func, void *user_data, GDestroyNotify destroy) {
  return rs_mixer_add_with_mute(self, func, user_data, destroy, NULL);
}

guint rs_mixer_add_with_mute(RsMixer *self, RsSourceFunc func, void *user_data,
                             GDestroyNotify destroy, const atomic_bool *muted) {
  g_return_val_if_fail(func, 0);
  Source *source = g_new(Source, 1);
  g_mutex_lock(&self->lock);
  guint id = ++self->last_id;
  *source = (Source){id, func, user_data, destroy, muted};
  g_ptr_array_add(self->sources, source);
  g_cond_signal(&self->changed);
  g_mutex_unlock(&self->lock);
  return id;
}

static bool play_once(float *frames, size_t count, gint64 position, void *user_data) {
  const RsSimulatedInput *clip = user_data;
  float samples[RS_BLOCK_FRAMES];
  size_t length = clip->read(samples, count, clip->user_data);
  for (size_t i = 0; i < length; i++)
    frames[2 * i] = frames[2 * i + 1] = samples[i];
  return length == count;
}

static void free_clip(void *data) {
  RsSimulatedInput *clip = data;
  clip->destroy(clip->user_data);
  g_free(clip);
}

guint rs_mixer_play(RsMixer *self, const float *samples, size_t count) {
  RsSimulatedInput clip = rs_simulated_input_for_samples(samples, count, RS_MIXER_RATE);
  return rs_mixer_add(self, play_once, g_memdup2(&clip, sizeof clip), free_clip);
}

void rs_mixer_remove(RsMixer *self, guint id) {
  g_mutex_lock(&self->lock);
  for (guint i = 0; i < self->sources->len; i++) {
    Source *source = self->sources->pdata[i];
    if (source->id == id)
      source->removed = true;
  }
  g_mutex_unlock(&self->lock);
}

gint64 rs_mixer_get_position(RsMixer *self) {
  g_mutex_lock(&self->lock);
  if (self->clock.stamp_count > 0) {
    gint64 position = llround(rs_clock_position_at(&self->clock, rs_clock_now()));
    self->heard = CLAMP(position, self->heard, self->rendered);
  }
  gint64 heard = self->heard;
  g_mutex_unlock(&self->lock);
  return heard;
}

double rs_mixer_get_time_of(RsMixer *self, gint64 position) {
  g_mutex_lock(&self->lock);
  double time = self->clock.stamp_count > 0
                    ? rs_clock_time_of(&self->clock, position)
                    : rs_clock_now() + GUESSED_LATENCY_SECONDS +
                          (double)(position - self->stream_start) / RS_MIXER_RATE;
  g_mutex_unlock(&self->lock);
  return time;
}
