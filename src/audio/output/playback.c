/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/playback.h"

#include "audio/output/mixer.h"
#include "audio/output/stretcher.h"
#include "formats/audio/mixdown.h"
#include "synth/synth.h"

#include <math.h>

#define BLOCK 512
/* 4 ms: no click at a start or a loop's seam, and no audible gap. */
#define FADE_FRAMES 192
/* For the last notes to be damped, and to leave the device's buffer. */
#define TAIL_FRAMES (RS_MIXER_RATE / 4)
#define SHORTEST_LOOP_SECONDS 0.05

struct RsPlayback {
  RsPlaybackOptions options;
  RsMixdown *sound;       /* the recording, the backing, or both */
  bool recorded;          /* it has the recording */
  RsStretcher *stretcher; /* of that sound; either of these may be NULL */
  RsSynth *synth;
  double end_seconds;
  gint64 done; /* frames of this time round */
  gint64 length;
};

static bool loops(const RsPlaybackOptions *options) {
  return options->loop_end_seconds - options->loop_start_seconds >= SHORTEST_LOOP_SECONDS;
}

static double true_start(const RsPlaybackOptions *options, double seconds) {
  bool outside = seconds < options->loop_start_seconds || seconds >= options->loop_end_seconds;
  return loops(options) && outside ? options->loop_start_seconds : seconds;
}

static gint64 frames_for(const RsPlaybackOptions *options, double seconds) {
  return llround(seconds / options->speed * RS_MIXER_RATE);
}

double rs_playback_seconds_after(const RsPlaybackOptions *options, double seconds, gint64 frames) {
  seconds = true_start(options, seconds);
  gint64 first_round = frames_for(options, options->loop_end_seconds - seconds);
  if (loops(options) && frames >= first_round) {
    seconds = options->loop_start_seconds;
    frames = (frames - first_round) % frames_for(options, options->loop_end_seconds - seconds);
  }
  return seconds + frames * options->speed / RS_MIXER_RATE;
}

static void read_sound(gint64 first, size_t count, float *samples, void *sound) {
  rs_mixdown_read(sound, first, count, samples);
}

/* The notes are simply played more slowly, so they need no stretching. */
static RsSynth *make_synth(const RsTake *take, double speed) {
  g_autoptr(GArray) notes = g_array_copy(take->notes);
  for (guint i = 0; i < notes->len; i++) {
    g_array_index(notes, RsNote, i).onset_seconds /= speed;
    g_array_index(notes, RsNote, i).offset_seconds /= speed;
  }
  return rs_synth_new((RsNote *)notes->data, notes->len, RS_MIXER_RATE, take->reference_hz);
}

static void start_round(RsPlayback *self, double seconds) {
  self->done = 0;
  self->length = loops(&self->options)
                     ? frames_for(&self->options, self->options.loop_end_seconds - seconds)
                     : frames_for(&self->options, self->end_seconds - seconds) + TAIL_FRAMES;
  if (self->stretcher)
    rs_stretcher_seek(self->stretcher, seconds);
  if (self->synth)
    rs_synth_seek(self->synth, frames_for(&self->options, seconds));
}

RsPlayback *rs_playback_new(const RsTake *take, const RsPlaybackOptions *options, double seconds,
                            GError **warning) {
  g_return_val_if_fail(options->speed >= RS_SLOWEST_SPEED && options->speed <= RS_FASTEST_SPEED,
                       NULL);
  RsPlayback *self = g_new0(RsPlayback, 1);
  self->options = *options;
  self->end_seconds = rs_take_end_seconds(take);
  bool wants_recording = options->sound != RS_SOUND_NOTES && take->audio_path;
  self->sound = rs_mixdown_new(RS_MIXER_RATE);
  self->recorded = wants_recording && rs_mixdown_add_recording(self->sound, take, warning);
  bool backed =
      take->backing && take->backing->audio_path &&
      rs_mixdown_add_backing(self->sound, take->backing, warning && !*warning ? warning : NULL);
  if (self->recorded || backed)
    self->stretcher =
        rs_stretcher_new(rs_mixdown_get_rate(self->sound), options->speed, read_sound, self->sound);
  if (!self->recorded || options->sound == RS_SOUND_BOTH)
    self->synth = make_synth(take, options->speed);
  start_round(self, true_start(options, seconds));
  return self;
}

void rs_playback_free(RsPlayback *self) {
  if (!self)
    return;
  rs_stretcher_free(self->stretcher);
  rs_mixdown_free(self->sound);
  g_clear_pointer(&self->synth, rs_synth_free);
  g_free(self);
}

static void render_block(RsPlayback *self, float *frames, size_t count) {
  float recorded[BLOCK] = {0};
  float plucked[BLOCK] = {0};
  if (self->stretcher)
    rs_stretcher_read(self->stretcher, recorded, count);
  if (self->synth)
    rs_synth_render(self->synth, plucked, count);
  for (size_t i = 0; i < count; i++, self->done++) {
    float fade = fminf(1, (float)MIN(self->done, self->length - self->done) / FADE_FRAMES);
    float left = self->recorded ? recorded[i] : recorded[i] + plucked[i];
    float right = self->recorded && self->synth ? plucked[i] : left;
    frames[2 * i] = CLAMP(left, -1, 1) * fade;
    frames[2 * i + 1] = CLAMP(right, -1, 1) * fade;
  }
}

bool rs_playback_render(RsPlayback *self, float *frames, size_t count) {
  while (count > 0) {
    if (self->done >= self->length && !loops(&self->options)) {
      memset(frames, 0, count * RS_MIXER_CHANNELS * sizeof *frames);
      return false;
    }
    if (self->done >= self->length)
      start_round(self, self->options.loop_start_seconds);
    size_t part = MIN(MIN(count, BLOCK), (size_t)(self->length - self->done));
    render_block(self, frames, part);
    frames += part * RS_MIXER_CHANNELS;
    count -= part;
  }
  return true;
}
