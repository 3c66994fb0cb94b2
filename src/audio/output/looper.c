/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One thread renders the first pass to the take's own WAV, some seconds ahead of what is heard.
 * Every pass is played from that file, through the read-ahead, so all are alike to the sample, a
 * long backing starts at once, and the take has all that was heard however it ends. */
#include "audio/output/looper.h"

#include "audio/device/clock.h"
#include "audio/output/loop-pass.h"
#include "audio/output/read-ahead.h"
#include "dsp/click.h"
#include "formats/audio/backing-reader.h"
#include "formats/audio/recorder.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

#define WRITTEN_FRAMES 4096
#define WRITTEN_AHEAD_FRAMES (10 * RS_MIXER_RATE)
/* Playing starts once the file has this much, so that a slow start leaves no gap. */
#define FIRST_FRAMES RS_MIXER_RATE
#define FILE_WAIT_MICROSECONDS 10000
/* Silence comes first, in which the output's clock settles. */
#define SETTLING_SECONDS 0.2
#define LEAD_IN_FRAMES (RS_MIXER_RATE / 4)
#define CLICK_GAIN 0.5
#define NOT_YET G_MININT64

/* Counted, and also held by the mixer and the thread that reads ahead. */
struct RsLooper {
  RsMixer *mixer;
  RsLoop *loop;
  gint64 first_frame; /* on the backing's clock: where the lead-in starts */
  _Atomic double volume;
  _Atomic gint64 origin; /* the mixer's position at the backing's frame 0, or NOT_YET */
  atomic_bool stopped;   /* by request */
  atomic_bool ended;     /* for any reason */

  /* Used only by the caller of start and stop. */
  GThread *writer;
  guint source;

  /* Used only by the writer. */
  RsLoopPass *pass;
  RsRecorder *file;

  /* Used only by the thread that reads ahead. */
  RsBackingReader *reader;
  RsClickTrack *clicks;
  int clicked;

  /* Used only by the feeder. */
  RsReadAhead *ahead;
  float gain;

  GMutex lock; /* for the rest */
  GCond needed;
  gint64 next_frame; /* to be read ahead */
  GError *error;
};

static bool check_span(const RsTake *source, RsSpan span, double speed, GError **error) {
  double seconds = span.end_seconds - span.start_seconds;
  if (seconds >= RS_LOOP_SHORTEST_SECONDS && seconds / speed <= RS_MAX_TAKE_SECONDS)
    return true;
  g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
              seconds >= RS_LOOP_SHORTEST_SECONDS ? _("That stretch of “%s” is too long to loop.")
                                                  : _("That stretch of “%s” is too short to loop."),
              source->title);
  return false;
}

RsLooper *rs_looper_new(RsMixer *mixer, const RsTake *source, const RsLooperOptions *options,
                        GError **error) {
  double speed = options->speed;
  g_return_val_if_fail(speed >= RS_LOOP_SLOWEST_SPEED && speed <= RS_LOOP_FASTEST_SPEED, NULL);
  if (!check_span(source, options->span, speed, error))
    return NULL;
  g_autoptr(RsLooper) self = g_atomic_rc_box_new0(RsLooper);
  g_mutex_init(&self->lock);
  g_cond_init(&self->needed);
  self->mixer = mixer;
  self->origin = NOT_YET;
  self->loop = rs_loop_new(source, options->span, speed, options->count_in_bars);
  double start =
      fmin(rs_loop_get_count_in(self->loop).start_seconds, -rs_loop_get_lead_seconds(self->loop));
  self->next_frame = self->first_frame = llround(start * RS_MIXER_RATE) - LEAD_IN_FRAMES;
  rs_looper_set_volume(self, options->volume);
  self->pass = rs_loop_pass_new(source, options->span, speed, self->loop, error);
  return self->pass ? g_steal_pointer(&self) : NULL;
}

RsLooper *rs_looper_ref(RsLooper *self) {
  return g_atomic_rc_box_acquire(self);
}

static void clear(void *data) {
  RsLooper *self = data;
  rs_loop_unref(self->loop);
  rs_loop_pass_free(self->pass);
  rs_backing_reader_free(self->reader);
  g_clear_pointer(&self->clicks, rs_click_track_free);
  g_clear_error(&self->error);
  g_cond_clear(&self->needed);
  g_mutex_clear(&self->lock);
}

void rs_looper_unref(RsLooper *self) {
  g_atomic_rc_box_release_full(self, clear);
}

RsLoop *rs_looper_get_loop(RsLooper *self) {
  return self->loop;
}

void rs_looper_set_volume(RsLooper *self, double volume) {
  self->volume = CLAMP(volume, 0, 1);
}

/* (transfer full) */
static GError *explain(const GError *cause) {
  /* Translators: a sentence that gives the reason follows. */
  return g_error_new(cause->domain, cause->code, _("The backing cannot be played. %s"),
                     cause->message);
}

/* Returns false once no more is wanted. */
static bool await_need(RsLooper *self) {
  g_mutex_lock(&self->lock);
  while (!self->stopped &&
         rs_recorder_get_length(self->file) > MAX(self->next_frame, 0) + WRITTEN_AHEAD_FRAMES)
    g_cond_wait(&self->needed, &self->lock);
  g_mutex_unlock(&self->lock);
  return !self->stopped;
}

static void *write_pass(void *data) {
  RsLooper *self = data;
  g_autoptr(GError) error = NULL;
  float samples[WRITTEN_FRAMES];
  size_t count;
  while (await_need(self) && (count = rs_loop_pass_render(self->pass, samples, WRITTEN_FRAMES)) &&
         rs_recorder_write(self->file, samples, count, &error))
    continue;
  rs_recorder_finish(g_steal_pointer(&self->file), error ? NULL : &error);
  g_clear_pointer(&self->pass, rs_loop_pass_free);
  if (error) {
    g_mutex_lock(&self->lock);
    self->error = explain(error);
    g_mutex_unlock(&self->lock);
    self->ended = true;
  }
  return NULL;
}

static RsClickBeat on_beat(size_t offset, void *user_data) {
  RsLooper *self = user_data;
  RsCountIn count_in = rs_loop_get_count_in(self->loop);
  int beat = self->clicked++;
  return (RsClickBeat){
      .tempo = 60 / count_in.beat_seconds,
      .clicks = 1,
      .accent = (count_in.first_beat_in_bar + beat) % count_in.beats_per_bar == 0,
      .gain = beat < count_in.beats ? CLICK_GAIN : 0,
  };
}

static void add_count_in(RsLooper *self, gint64 first, float *samples) {
  RsCountIn count_in = rs_loop_get_count_in(self->loop);
  gint64 wait = MAX(llround(count_in.start_seconds * RS_MIXER_RATE) - first, 0);
  if (wait >= RS_BLOCK_FRAMES || self->clicked > count_in.beats)
    return;
  float clicks[RS_BLOCK_FRAMES];
  rs_click_track_render(self->clicks, clicks, RS_BLOCK_FRAMES - wait);
  for (gint64 i = wait; i < RS_BLOCK_FRAMES; i++)
    samples[i] += clicks[i - wait];
}

static bool read_block(float *frames, void *data) {
  RsLooper *self = data;
  g_mutex_lock(&self->lock);
  gint64 first = self->next_frame;
  self->next_frame += RS_BLOCK_FRAMES;
  if (self->next_frame % WRITTEN_FRAMES < RS_BLOCK_FRAMES)
    g_cond_signal(&self->needed);
  g_mutex_unlock(&self->lock);
  while (!rs_backing_reader_reaches(self->reader, MAX(first + RS_BLOCK_FRAMES, FIRST_FRAMES)) &&
         !self->stopped && !self->ended)
    g_usleep(FILE_WAIT_MICROSECONDS);

  float samples[RS_BLOCK_FRAMES];
  rs_backing_reader_read(self->reader, first, RS_BLOCK_FRAMES, samples);
  add_count_in(self, first, samples);
  for (size_t i = 0; i < RS_BLOCK_FRAMES; i++)
    frames[2 * i] = frames[2 * i + 1] = samples[i];
  return !self->ended;
}

static bool fill(float *frames, size_t count, gint64 position, void *data) {
  RsLooper *self = data;
  if (self->origin == NOT_YET && !rs_read_ahead_is_ready(self->ahead, 0))
    return true;
  if (self->origin == NOT_YET)
    self->origin = position - self->first_frame;
  gint64 block = (position - self->origin - self->first_frame) / RS_BLOCK_FRAMES;
  bool more = rs_read_ahead_read(self->ahead, block, frames);
  double volume = self->volume;
  float gain = (float)(volume * volume); /* even steps to the ear */
  for (size_t i = 0; i < count * RS_MIXER_CHANNELS; i++)
    frames[i] *= self->gain + (gain - self->gain) * (float)i / (float)(count * RS_MIXER_CHANNELS);
  self->gain = gain;
  return more;
}

static void end_source(void *data) {
  RsLooper *self = data;
  self->ended = true;
  g_clear_pointer(&self->ahead, rs_read_ahead_free);
  rs_looper_unref(self);
}

bool rs_looper_start(RsLooper *self, const RsBacking *backing, GError **error) {
  g_return_val_if_fail(self->source == 0, false);
  g_autoptr(GError) cause = NULL;
  self->file = rs_recorder_new(backing->audio_path, RS_MIXER_RATE, &cause);
  if (self->file)
    self->reader = rs_backing_reader_open(backing, &cause);
  if (cause) {
    if (self->file)
      rs_recorder_finish(g_steal_pointer(&self->file), NULL);
    g_propagate_error(error, explain(cause));
    return false;
  }
  self->clicks = rs_click_track_new(RS_MIXER_RATE, on_beat, self);
  self->writer = g_thread_new("rs-backing", write_pass, self);
  self->ahead = rs_read_ahead_new(read_block, rs_looper_ref(self), (GDestroyNotify)rs_looper_unref);
  self->source = rs_mixer_add(self->mixer, fill, rs_looper_ref(self), end_source);
  return true;
}

void rs_looper_stop(RsLooper *self) {
  g_mutex_lock(&self->lock);
  self->stopped = true;
  g_cond_signal(&self->needed);
  g_mutex_unlock(&self->lock);
  rs_mixer_remove(self->mixer, self->source);
  g_clear_pointer(&self->writer, g_thread_join);
}

bool rs_looper_locate(RsLooper *self, double time, double *backing_seconds) {
  gint64 origin = self->origin;
  if (origin == NOT_YET || self->stopped || self->ended)
    return false;
  *backing_seconds = time - rs_mixer_get_time_of(self->mixer, origin);
  return *backing_seconds >= (double)self->first_frame / RS_MIXER_RATE + SETTLING_SECONDS;
}

int rs_looper_get_count_in(RsLooper *self) {
  RsCountIn count_in = rs_loop_get_count_in(self->loop);
  double seconds;
  if (!rs_looper_locate(self, rs_clock_now(), &seconds) || seconds < count_in.start_seconds)
    return 0;
  return count_in.beats -
         (int)fmin((seconds - count_in.start_seconds) / count_in.beat_seconds, count_in.beats);
}

bool rs_looper_has_failed(RsLooper *self, GError **error) {
  if (!self->ended || self->stopped)
    return false;
  g_mutex_lock(&self->lock);
  if (self->error)
    g_propagate_error(error, g_error_copy(self->error));
  g_mutex_unlock(&self->lock);
  return true;
}
