/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/audio/mixdown.h"

#include "dsp/resampler.h"
#include "formats/audio/backing-reader.h"
#include "formats/audio/recording-reader.h"

#include <math.h>

#define BLOCK 1024
/* At an anchor the backing moves by a few milliseconds, and at its end it stops. */
#define FADE_SECONDS 0.005

/* The recording's level is judged from its hardest attacks, without reading all of it. */
#define LEVEL_ATTACKS 12
#define LEVEL_SAMPLES 4096
#define WANTED_PEAK 0.45f
#define MOST_GAIN 16.0f

struct RsMixdown {
  double rate;
  RsRecordingReader *recording; /* or NULL */
  float gain;

  RsBacking *backing; /* or NULL */
  RsBackingReader *reader;
  gint64 next_frame; /* on the take's clock, at the reader's rate */
  RsResampler *resampler;
  GArray *ready;      /* float: the backing, at our rate */
  gint64 ready_first; /* where that starts */
};

RsMixdown *rs_mixdown_new(double sample_rate) {
  RsMixdown *self = g_new(RsMixdown, 1);
  *self = (RsMixdown){.rate = sample_rate, .ready = g_array_new(FALSE, FALSE, sizeof(float))};
  return self;
}

void rs_mixdown_free(RsMixdown *self) {
  if (!self)
    return;
  rs_recording_reader_free(self->recording);
  g_clear_pointer(&self->backing, rs_backing_free);
  rs_backing_reader_free(self->reader);
  rs_resampler_free(self->resampler);
  g_array_unref(self->ready);
  g_free(self);
}

static float find_gain(RsRecordingReader *reader, const RsTake *take) {
  const RsNote *hardest[LEVEL_ATTACKS] = {0};
  for (guint i = 0; i < take->notes->len; i++) {
    const RsNote **slot = &hardest[(guint64)i * LEVEL_ATTACKS / take->notes->len];
    if (!*slot || rs_take_note(take, i)->velocity > (*slot)->velocity)
      *slot = rs_take_note(take, i);
  }
  float peak = 0;
  for (int i = 0; i < LEVEL_ATTACKS; i++) {
    if (!hardest[i])
      continue;
    float samples[LEVEL_SAMPLES];
    rs_recording_reader_read(
        reader, llround(hardest[i]->onset_seconds * rs_recording_reader_get_rate(reader)),
        LEVEL_SAMPLES, samples);
    for (int j = 0; j < LEVEL_SAMPLES; j++)
      peak = fmaxf(peak, fabsf(samples[j]));
  }
  return peak > 0 ? CLAMP(WANTED_PEAK / peak, 1, MOST_GAIN) : 1;
}

bool rs_mixdown_add_recording(RsMixdown *self, const RsTake *take, GError **error) {
  self->recording = rs_recording_reader_open(take->audio_path, error);
  if (!self->recording)
    return false;
  self->rate = rs_recording_reader_get_rate(self->recording);
  self->gain = find_gain(self->recording, take);
  return true;
}

bool rs_mixdown_add_backing(RsMixdown *self, const RsBacking *backing, GError **error) {
  if (backing->anchors->len == 0 || backing->level == 0)
    return true;
  self->reader = rs_backing_reader_open(backing, error);
  if (self->reader)
    self->backing = rs_backing_copy(backing);
  return self->reader != NULL;
}

double rs_mixdown_get_rate(const RsMixdown *self) {
  return self->rate;
}

gint64 rs_mixdown_get_length(const RsMixdown *self) {
  return self->recording ? rs_recording_reader_get_length(self->recording) : 0;
}

static void read_by_anchor(RsMixdown *self, guint index, size_t count, float *samples) {
  const RsAnchor *anchor = &g_array_index(self->backing->anchors, RsAnchor, index);
  double rate = rs_backing_reader_get_rate(self->reader);
  gint64 shift = llround((anchor->backing_seconds - anchor->seconds) * rate);
  rs_backing_reader_read(self->reader, self->next_frame + shift, count, samples);
}

/* Reads up to a block, as far as the next anchor. */
static size_t read_backing(RsMixdown *self, float samples[BLOCK]) {
  const RsBacking *backing = self->backing;
  const RsAnchor *anchors = &g_array_index(backing->anchors, RsAnchor, 0);
  double rate = rs_backing_reader_get_rate(self->reader);
  double seconds = (double)self->next_frame / rate;
  guint index = rs_backing_anchor_at(backing, seconds);
  size_t count = BLOCK;
  if (index + 1 < backing->anchors->len)
    count = (size_t)CLAMP(ceil((anchors[index + 1].seconds - seconds) * rate), 1, BLOCK);
  read_by_anchor(self, index, count, samples);

  double since = seconds - anchors[index].seconds;
  if (index > 0 && since < FADE_SECONDS) {
    float before[BLOCK];
    read_by_anchor(self, index - 1, count, before);
    for (size_t i = 0; i < count; i++)
      samples[i] =
          before[i] + (samples[i] - before[i]) * fmin((since + i / rate) / FADE_SECONDS, 1);
  }
  double gain = backing->level * backing->level; /* even steps to the ear */
  for (size_t i = 0; i < count; i++)
    samples[i] *= gain * CLAMP((backing->end_seconds - seconds - i / rate) / FADE_SECONDS, 0, 1);
  self->next_frame += (gint64)count;
  return count;
}

static void keep(const float *samples, size_t count, void *user_data) {
  g_array_append_vals(((RsMixdown *)user_data)->ready, samples, count);
}

static void seek_backing(RsMixdown *self, gint64 first) {
  double rate = rs_backing_reader_get_rate(self->reader);
  rs_resampler_free(self->resampler);
  self->resampler = rs_resampler_new(rate, self->rate, keep, self);
  g_array_set_size(self->ready, 0);
  self->ready_first = first;
  self->next_frame = llround((double)first * rate / self->rate);
}

static void add_backing(RsMixdown *self, gint64 first, size_t count, float *samples) {
  if (!self->resampler || first != self->ready_first)
    seek_backing(self, first);
  while (self->ready->len < count) {
    float block[BLOCK];
    rs_resampler_feed(self->resampler, block, read_backing(self, block));
  }
  for (size_t i = 0; i < count; i++)
    samples[i] += g_array_index(self->ready, float, i);
  g_array_remove_range(self->ready, 0, count);
  self->ready_first += (gint64)count;
}

void rs_mixdown_read(RsMixdown *self, gint64 first, size_t count, float *samples) {
  memset(samples, 0, count * sizeof *samples);
  if (self->recording)
    rs_recording_reader_read(self->recording, first, count, samples);
  for (size_t i = 0; i < count; i++)
    samples[i] *= self->gain;
  if (self->backing)
    add_backing(self, first, count, samples);
}
