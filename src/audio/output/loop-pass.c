/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The pass ends by fading into the sound that led up to its start. Where the source has nothing
 * before the span, because it was cut to be looped or has only notes, that sound is the span's own
 * end. */
#include "audio/output/loop-pass.h"

#include "audio/output/mixer.h"
#include "audio/output/playback.h"
#include "audio/output/stretcher.h"
#include "formats/audio/mixdown.h"
#include "music/idea-excerpt.h"

#include <gio/gio.h>
#include <glib/gi18n.h>
#include <math.h>

#define BLOCK 512
/* 8 ms: most of a period of the lowest string. */
#define CROSSFADE_FRAMES 384
/* 250 ms, rendered and dropped before the pass: for the stretcher to settle, and for synthesised
 * notes to be ringing as they do at its end. */
#define RUN_UP_FRAMES 12000
/* Over this, a recording that starts or ends inside the pass is faded, and a step is levelled. */
#define EDGE_SECONDS 0.004
/* The ends of a recording do not meet if they are this many times further apart than any two
 * neighbours among so many samples beside them. */
#define STEP_RATIO 1.5F
#define STEP_SAMPLES 64

struct RsLoopPass {
  RsPlayback *notes; /* or else the next two */
  RsMixdown *sound;
  RsStretcher *stretcher;
  gint64 wrap_start;  /* in the sound's frames */
  gint64 wrap_length; /* 0 unless it is read round and round */
  float step;         /* from its last sample to its first */

  gint64 length;
  gint64 done; /* -1 before the run-up */
  float lead_up[CROSSFADE_FRAMES];
};

static void read_with_edges(RsLoopPass *self, gint64 first, size_t count, float *samples) {
  rs_mixdown_read(self->sound, first, count, samples);
  double edge = EDGE_SECONDS * rs_mixdown_get_rate(self->sound);
  gint64 end = rs_mixdown_get_length(self->sound);
  bool wraps = self->wrap_length > 0;
  bool fades_out = !wraps || end < self->wrap_start + self->wrap_length;
  for (size_t i = 0; i < count; i++) {
    double frame = (double)first + (double)i;
    double gain = CLAMP(fmin(wraps ? edge : frame, fades_out ? end - frame : edge) / edge, 0, 1);
    double levelled = 1 - (self->wrap_start + self->wrap_length - 1 - frame) / edge;
    samples[i] = samples[i] * gain + self->step * CLAMP(levelled, 0, 1);
  }
}

static void read_sound(gint64 first, size_t count, float *samples, void *user_data) {
  RsLoopPass *self = user_data;
  gint64 length = self->wrap_length;
  if (length == 0)
    read_with_edges(self, first, count, samples);
  for (size_t done = 0; length > 0 && done < count;) {
    gint64 at = ((first + (gint64)done - self->wrap_start) % length + length) % length;
    size_t part = MIN((gint64)(count - done), length - at);
    read_with_edges(self, self->wrap_start + at, part, samples + done);
    done += part;
  }
}

static float find_step(RsLoopPass *self) {
  float around[2 * STEP_SAMPLES] = {0};
  read_sound(self->wrap_start - STEP_SAMPLES, G_N_ELEMENTS(around), around, self);
  float usual = 0;
  for (size_t i = 1; i < G_N_ELEMENTS(around); i++)
    if (i != STEP_SAMPLES)
      usual = fmaxf(usual, fabsf(around[i] - around[i - 1]));
  float step = around[STEP_SAMPLES] - around[STEP_SAMPLES - 1];
  return fabsf(step) > STEP_RATIO * usual ? step : 0;
}

/* In each of these, `cut` is the span less its lead, and `from` is where the run-up starts. */

static bool open_recording(RsLoopPass *self, const RsTake *source, RsSpan cut, double from,
                           double speed, GError **error) {
  self->sound = rs_mixdown_new(RS_MIXER_RATE);
  if (!rs_mixdown_add_recording(self->sound, source, error) ||
      (source->backing && source->backing->audio_path &&
       !rs_mixdown_add_backing(self->sound, source->backing, error)))
    return false;
  double rate = rs_mixdown_get_rate(self->sound);
  gint64 start = llround(cut.start_seconds * rate);
  if (MAX(start, 0) >= rs_mixdown_get_length(self->sound)) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("There is nothing to play there: the recording of “%s” lasts %.1f seconds."),
                source->title, (double)rs_mixdown_get_length(self->sound) / rate);
    return false;
  }
  if (fabs(cut.start_seconds) < speed * CROSSFADE_FRAMES / RS_MIXER_RATE) {
    self->wrap_start = start;
    self->wrap_length = llround(cut.end_seconds * rate) - start;
    self->step = find_step(self);
  }
  self->stretcher = rs_stretcher_new(rate, speed, read_sound, self);
  rs_stretcher_seek(self->stretcher, from);
  return true;
}

static bool open_notes(RsLoopPass *self, const RsTake *source, RsSpan cut, double from,
                       double speed, GError **error) {
  g_autoptr(RsTake) twice = rs_take_excerpt(source, &cut, 1, RS_EXCERPT_KEEP_TIMES);
  guint count = twice->notes->len;
  if (count == 0) {
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                _("There is nothing to play there: “%s” has no notes in that stretch."),
                source->title);
    return false;
  }
  double length = cut.end_seconds - cut.start_seconds;
  for (guint i = 0; i < count; i++) {
    RsNote note = *rs_take_note(twice, i);
    note.onset_seconds += length;
    note.offset_seconds += length;
    g_array_append_val(twice->notes, note);
  }
  twice->duration_seconds = cut.end_seconds + length;
  g_clear_pointer(&twice->backing, rs_backing_free);
  self->notes =
      rs_playback_new(twice, &(RsPlaybackOptions){RS_SOUND_NOTES, speed}, from + length, NULL);
  return true;
}

RsLoopPass *rs_loop_pass_new(const RsTake *source, RsSpan span, double speed, const RsLoop *loop,
                             GError **error) {
  g_autoptr(RsLoopPass) self = g_new0(RsLoopPass, 1);
  self->length = llround(rs_loop_get_pass_seconds(loop) * RS_MIXER_RATE);
  self->done = -1;
  double lead = rs_loop_get_lead_seconds(loop) * speed;
  RsSpan cut = {span.start_seconds - lead, span.end_seconds - lead};
  double from = cut.start_seconds - speed * RUN_UP_FRAMES / RS_MIXER_RATE;
  bool opened =
      (source->audio_path ? open_recording : open_notes)(self, source, cut, from, speed, error);
  return opened ? g_steal_pointer(&self) : NULL;
}

void rs_loop_pass_free(RsLoopPass *self) {
  if (!self)
    return;
  rs_playback_free(self->notes);
  rs_stretcher_free(self->stretcher);
  rs_mixdown_free(self->sound);
  g_free(self);
}

static void pull(RsLoopPass *self, float *samples, size_t count) {
  if (self->stretcher)
    rs_stretcher_read(self->stretcher, samples, count);
  for (size_t done = 0; self->notes && done < count; done += BLOCK) {
    float frames[BLOCK * RS_MIXER_CHANNELS];
    size_t part = MIN(count - done, BLOCK);
    rs_playback_render(self->notes, frames, part);
    for (size_t i = 0; i < part; i++)
      samples[done + i] = frames[i * RS_MIXER_CHANNELS];
  }
}

static void run_up(RsLoopPass *self) {
  g_autofree float *samples = g_new(float, RUN_UP_FRAMES);
  pull(self, samples, RUN_UP_FRAMES);
  memcpy(self->lead_up, samples + RUN_UP_FRAMES - CROSSFADE_FRAMES, sizeof self->lead_up);
  self->done = 0;
}

size_t rs_loop_pass_render(RsLoopPass *self, float *samples, size_t count) {
  if (self->done < 0)
    run_up(self);
  count = MIN((gint64)count, self->length - self->done);
  pull(self, samples, count);
  gint64 fade_start = self->length - CROSSFADE_FRAMES - self->done;
  for (gint64 i = MAX(fade_start, 0); i < (gint64)count; i++) {
    gint64 in_fade = i - fade_start;
    double share = 0.5 - 0.5 * cos(G_PI * ((double)in_fade + 1) / CROSSFADE_FRAMES);
    samples[i] += (float)share * (self->lead_up[in_fade] - samples[i]);
  }
  self->done += (gint64)count;
  return count;
}
