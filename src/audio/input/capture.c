/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/capture.h"

#include "audio/device/clock.h"
#include "audio/device/stream.h"
#include "audio/input/accompaniment.h"
#include "audio/input/recent-audio.h"

#include <glib/gi18n.h>
#include <math.h>

/* Requests are heard between turns, even when input comes faster than it is dealt with. */
#define BLOCKS_PER_TURN 2048
/* Only an unpaced simulated input waits for the worker, when this many blocks are queued. */
#define UNPACED_BACKLOG 512
#define UNPACED_PAUSE_MICROSECONDS 2000
/* Outside a take, a long gap is no more than a rest. Filled whole, it would flood the worker's
 * queue and push the playing out of what Keep That remembers. */
#define LONGEST_IDLE_GAP_SECONDS 1.0
/* Between takes, the input dozes after this long with nothing above its background. */
#define DOZE_AFTER_SECONDS 2.0

typedef struct {
  RsTakeRecorder *recorder; /* NULL while not recording */
  char *path;
  gint64 start; /* on the input's timeline */
  gint64 most_samples;
  guint dropouts;
  RsAccompaniment *accompaniment; /* or NULL */
} Recording;

struct RsCapture {
  RsInputMeter *meter;
  RsWorker *worker;
  const atomic_bool *quitting;
  RsEngineState state;

  RsStream *stream;
  RsStreamFormat format;
  char *device; /* as it was asked for; NULL for a simulated input */
  bool unpaced;
  gint64 next_block; /* the stream's position that is due */
  gint64 position;   /* on the timeline, which includes the silence in gaps */
  RsClock clock;     /* of the timeline */
  RsLossFinder losses;
  gint64 last_sound; /* on the timeline */
  bool alert;

  Recording recording;
  RsMetronome *metronome;
  gint64 last_beat;
  bool remembering;
  RsRecentAudio *recent;
};

RsCapture *rs_capture_new(RsInputMeter *meter, RsWorker *worker, const atomic_bool *quitting) {
  RsCapture *self = g_new(RsCapture, 1);
  *self = (RsCapture){.meter = meter, .worker = worker, .quitting = quitting};
  return self;
}

void rs_capture_free(RsCapture *self) {
  rs_capture_close(self);
  rs_capture_set_metronome(self, NULL);
  rs_capture_set_remembering(self, false);
  g_free(self);
}

RsEngineState rs_capture_get_state(const RsCapture *self) {
  return self->state;
}

static void tell(RsCapture *self, RsMessage message) {
  rs_worker_forward(self->worker, message);
}

/* `error` is (transfer full). */
static void set_state(RsCapture *self, RsEngineState state, GError *error) {
  self->state = state;
  tell(self, (RsMessage){.kind = RS_MESSAGE_STATE, .state = state, .error = error});
}

/* `error` is (transfer full). */
static void finish_recording(RsCapture *self, GError *error) {
  Recording *recording = &self->recording;
  RsRecordedAudio audio;
  g_clear_pointer(&recording->accompaniment, rs_accompaniment_free);
  rs_worker_restart(self->worker, self->format.sample_rate, false);
  rs_take_recorder_finish(recording->recorder, &audio, error ? NULL : &error);
  rs_stream_set_pinned(self->stream, false);
  tell(self, (RsMessage){.kind = RS_MESSAGE_RECORDED,
                         .in_take = true,
                         .path = recording->path,
                         .seconds = audio.seconds,
                         .channel = audio.channel,
                         .other_channels = audio.other_channels,
                         .dropouts = recording->dropouts,
                         .error = error});
  *recording = (Recording){0};
}

static void return_to_listening(RsCapture *self, GError *error) {
  finish_recording(self, error);
  rs_input_meter_restart(self->meter, false);
  set_state(self, RS_ENGINE_LISTENING, NULL);
}

/* Returns how many of the frames belong to the take. `samples` is their channel in use. */
static size_t record(RsCapture *self, const float *frames, const float *samples, size_t count) {
  const Recording *recording = &self->recording;
  gint64 before = rs_take_recorder_get_length(recording->recorder);
  count = MIN((gint64)count, recording->most_samples - before);
  GError *error = NULL;
  bool written = rs_take_recorder_write(recording->recorder, frames, count, &error);
  gint64 after = rs_take_recorder_get_length(recording->recorder);
  rs_worker_feed(self->worker, samples, after - before);
  if (!written || after == recording->most_samples)
    return_to_listening(self, error);
  return after - before;
}

/* Memory outlives an input, unless the next one has another rate. */
static void prepare_memory(RsCapture *self) {
  if (self->recent && rs_recent_audio_get_rate(self->recent) != self->format.sample_rate)
    g_clear_pointer(&self->recent, rs_recent_audio_free);
  if (!self->recent)
    self->recent = rs_recent_audio_new(RS_KEEP_SECONDS, self->format.sample_rate);
  rs_recent_audio_begin_input(self->recent, self->format);
}

static void take_frames(RsCapture *self, const float *raw, size_t count) {
  float frames[RS_BLOCK_FRAMES * RS_MAX_DEVICE_CHANNELS];
  float samples[RS_BLOCK_FRAMES];
  int channels = self->format.channels;
  RsBlockReading reading = rs_input_meter_feed(self->meter, raw, count, frames);
  rs_frames_pick_channel(frames, count, channels, reading.choice.channel - 1, samples);
  self->position += (gint64)count;
  if (reading.sounding)
    self->last_sound = self->position;
  size_t recorded = self->recording.recorder ? record(self, frames, samples, count) : 0;
  if (recorded == count)
    return;
  rs_worker_feed(self->worker, samples + recorded, count - recorded);
  if (self->recent)
    rs_recent_audio_append(self->recent, frames + recorded * channels, count - recorded, reading);
}

static void fill_gap(RsCapture *self, gint64 count) {
  static const float silence[RS_BLOCK_FRAMES * RS_MAX_DEVICE_CHANNELS];
  if (self->recording.recorder)
    tell(self, (RsMessage){
                   .kind = RS_MESSAGE_DROPOUT,
                   .in_take = true,
                   .seconds = (self->position - self->recording.start) / self->format.sample_rate,
                   .dropouts = ++self->recording.dropouts,
               });
  gint64 end = self->position + count;
  gint64 idle_end = self->position + llround(LONGEST_IDLE_GAP_SECONDS * self->format.sample_rate);
  while (self->position < end && (self->recording.recorder || self->position < idle_end))
    take_frames(self, silence, MIN(end - self->position, RS_BLOCK_FRAMES));
  self->position = end;
}

static void take_block(RsCapture *self, const RsBlock *block) {
  gint64 missing = block->position - self->next_block;
  if (block->after_gap && self->clock.stamp_count > 0) {
    gint64 by_clock = llround(rs_clock_position_at(&self->clock, block->time)) - self->position;
    if (by_clock >= RS_BLOCK_FRAMES) /* less is jitter: JACK also reports others' overruns */
      missing = MAX(missing, by_clock);
  }
  if (missing > 0)
    fill_gap(self, missing);
  double rate = self->format.sample_rate;
  double lost_seconds = rs_loss_finder_stamp(&self->losses, self->position / rate, block->time);
  if (lost_seconds > 0)
    fill_gap(self, llround(lost_seconds * rate));
  self->next_block = block->position + (gint64)block->count;
  rs_clock_stamp(&self->clock, self->position, block->time);
  take_frames(self, block->frames, block->count);
}

/* Both clocks tell when sound passed the converter, so both latencies are already taken off. */
static void mark_beats(RsCapture *self) {
  RsBeat beat;
  while (rs_metronome_get_beat_after(self->metronome, self->last_beat, &beat)) {
    self->last_beat = beat.serial;
    if (beat.number <= 0)
      rs_input_meter_excuse_silence(self->meter);
    double position = rs_clock_position_at(&self->clock, beat.time) - self->recording.start;
    if (position >= 0)
      tell(self, (RsMessage){.kind = RS_MESSAGE_BEAT,
                             .in_take = true,
                             .beat = beat,
                             .seconds = position / self->format.sample_rate});
  }
}

static void follow_backing(RsCapture *self) {
  if (rs_accompaniment_follow(self->recording.accompaniment, self->position - self->recording.start,
                              rs_clock_time_of(&self->clock, self->position)))
    rs_input_meter_excuse_silence(self->meter);
}

static void read_input(RsCapture *self) {
  const RsBlock *block;
  for (int i = 0; i < BLOCKS_PER_TURN && (block = rs_stream_peek(self->stream)); i++) {
    while (self->unpaced && rs_worker_get_backlog(self->worker) > UNPACED_BACKLOG)
      g_usleep(UNPACED_PAUSE_MICROSECONDS);
    take_block(self, block);
    rs_stream_release(self->stream);
  }
  if (self->recording.recorder && self->metronome && self->clock.stamp_count > 0)
    mark_beats(self);
  if (self->recording.accompaniment && self->clock.stamp_count > 0)
    follow_backing(self);
}

/* The recording is closed before the device, which may hang. */
static void close_input(RsCapture *self, const GError *error) {
  if (self->recording.recorder)
    read_input(self);
  if (self->recording.recorder)
    finish_recording(self, error ? g_error_copy(error) : NULL);
  rs_worker_restart(self->worker, 0, false);
  rs_input_meter_set_format(self->meter, (RsStreamFormat){0});
  g_clear_pointer(&self->stream, rs_stream_close);
  g_clear_pointer(&self->device, g_free);
}

void rs_capture_pump(RsCapture *self) {
  bool quiet = self->position - self->last_sound > DOZE_AFTER_SECONDS * self->format.sample_rate;
  rs_stream_set_dozing(self->stream, quiet && !self->alert && !self->recording.recorder);
  GError *error = NULL;
  bool alive = rs_stream_wait(self->stream, &error);
  do
    read_input(self);
  while (!alive && rs_stream_peek(self->stream));
  if (!alive) {
    close_input(self, error);
    set_state(self, RS_ENGINE_CLOSED, error);
  }
}

static void G_GNUC_PRINTF(3, 4)
    notice(RsCapture *self, RsMessageKind kind, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  GError *error = g_error_new_valist(G_IO_ERROR, G_IO_ERROR_NOT_FOUND, format, arguments);
  va_end(arguments);
  tell(self, (RsMessage){.kind = kind, .error = error});
}

static void start_listening(RsCapture *self, int channel) {
  self->format = rs_stream_get_format(self->stream);
  self->position = self->next_block = self->last_sound = 0;
  rs_clock_reset(&self->clock, self->format.sample_rate);
  self->losses = (RsLossFinder){0};
  rs_input_meter_set_format(self->meter, self->format);
  rs_input_meter_set_channel(self->meter, channel);
  if (self->remembering)
    prepare_memory(self);
  rs_worker_restart(self->worker, self->format.sample_rate, false);
  set_state(self, RS_ENGINE_LISTENING, NULL);
  if (self->format.fell_back)
    notice(self, RS_MESSAGE_FELL_BACK, _("“%s” is missing or busy, so the default input is used."),
           self->device);
  else if (channel > self->format.channels)
    notice(self, RS_MESSAGE_NOTICE,
           _("The input has no channel %d, so the one with sound is used."), channel);
}

static bool can_stay_open(const RsCapture *self, const char *device) {
  if (g_strcmp0(self->device, device) != 0)
    return false;
  return self->recording.recorder || !self->format.fell_back;
}

void rs_capture_open(RsCapture *self, const char *device, int channel) {
  if (can_stay_open(self, device)) {
    rs_input_meter_set_channel(self->meter, channel);
    if (self->recording.recorder)
      rs_take_recorder_choose(self->recording.recorder, rs_input_meter_get_choice(self->meter));
    return;
  }
  close_input(self, NULL);
  set_state(self, RS_ENGINE_OPENING, NULL);
  GError *error = NULL;
  self->stream = rs_stream_open(RS_INPUT, device, self->quitting, &error);
  if (!self->stream) {
    set_state(self, RS_ENGINE_CLOSED, error);
    return;
  }
  self->device = g_strdup(device);
  self->unpaced = false;
  start_listening(self, channel);
}

void rs_capture_open_simulated(RsCapture *self, const RsSimulatedInput *simulated, int channel) {
  close_input(self, NULL);
  self->stream = rs_stream_open_simulated(simulated);
  self->unpaced = simulated->unpaced;
  start_listening(self, channel);
}

void rs_capture_close(RsCapture *self) {
  if (!self->stream)
    return;
  close_input(self, NULL);
  set_state(self, RS_ENGINE_CLOSED, NULL);
}

void rs_capture_set_metronome(RsCapture *self, RsMetronome *metronome) {
  g_clear_pointer(&self->metronome, rs_metronome_unref);
  self->metronome = metronome ? rs_metronome_ref(metronome) : NULL;
  self->last_beat = 0;
}

void rs_capture_set_remembering(RsCapture *self, bool enabled) {
  self->remembering = enabled;
  if (!enabled)
    g_clear_pointer(&self->recent, rs_recent_audio_free);
  else if (self->stream && !self->recent)
    prepare_memory(self);
}

void rs_capture_set_alert(RsCapture *self, bool alert) {
  self->alert = alert;
}

void rs_capture_record(RsCapture *self, const char *path, double most_seconds) {
  rs_capture_stop(self);
  GError *error = NULL;
  RsTakeRecorder *recorder = NULL;
  if (self->stream)
    recorder =
        rs_take_recorder_new(path, self->format, rs_input_meter_get_choice(self->meter), &error);
  else
    error = g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CLOSED,
                                _("Nothing was recorded, because no sound input is open."));
  if (!recorder) {
    tell(self, (RsMessage){.kind = RS_MESSAGE_RECORDED, .path = g_strdup(path), .error = error});
    return;
  }
  self->recording = (Recording){
      .recorder = recorder,
      .path = g_strdup(path),
      .start = self->position,
      .most_samples = llround(MIN(most_seconds, RS_MAX_TAKE_SECONDS) * self->format.sample_rate),
  };
  rs_stream_set_pinned(self->stream, true);
  rs_input_meter_restart(self->meter, true);
  rs_worker_restart(self->worker, self->format.sample_rate, true);
  set_state(self, RS_ENGINE_RECORDING, NULL);
}

void rs_capture_play_along(RsCapture *self, RsLooper *looper, const RsBacking *backing) {
  if (self->recording.recorder)
    self->recording.accompaniment =
        rs_accompaniment_new(looper, backing, self->worker, self->format.sample_rate);
}

void rs_capture_stop(RsCapture *self) {
  if (self->recording.recorder)
    read_input(self);
  if (self->recording.recorder)
    return_to_listening(self, NULL);
}

void rs_capture_keep(RsCapture *self, const char *path) {
  RsRecordedAudio audio = {0};
  GError *error = NULL;
  if (self->recent)
    rs_recent_audio_save(self->recent, path, &audio, &error);
  else
    error = g_error_new_literal(G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                                _("There is nothing to keep yet. Turn on listening, and play."));
  tell(self, (RsMessage){.kind = RS_MESSAGE_KEPT,
                         .path = g_strdup(path),
                         .seconds = audio.seconds,
                         .channel = audio.channel,
                         .other_channels = audio.other_channels,
                         .error = error});
}
