/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/stretcher.h"

#include "audio/output/mixer.h"
#include "dsp/resampler.h"

#include <math.h>
#include <rubberband/rubberband-c.h>

#define BLOCK 512

struct RsStretcher {
  double sample_rate;
  RsReadFunc func;
  void *user_data;
  gint64 read_position;
  double speed;
  RsResampler *resampler; /* NULL for a recording at the mixer's rate */
  RubberBandState band;   /* NULL at the true speed */
  GArray *ready;          /* float */
  size_t unwanted;        /* samples that are still to come from before the place sought */
};

static void take_converted(const float *samples, size_t count, void *user_data) {
  RsStretcher *self = user_data;
  if (!self->band) {
    g_array_append_vals(self->ready, samples, count);
    return;
  }
  for (size_t done = 0; done < count; done += BLOCK) {
    const float *block = samples + done;
    rubberband_process(self->band, &block, MIN(count - done, BLOCK), false);
    int available = rubberband_available(self->band);
    if (available <= 0)
      continue;
    guint held = self->ready->len;
    g_array_set_size(self->ready, held + available);
    float *space = &g_array_index(self->ready, float, held);
    rubberband_retrieve(self->band, &space, available);
  }
}

RsStretcher *rs_stretcher_new(double sample_rate, double speed, RsReadFunc func, void *user_data) {
  RsStretcher *self = g_new0(RsStretcher, 1);
  self->sample_rate = sample_rate;
  self->func = func;
  self->user_data = user_data;
  self->speed = speed;
  self->ready = g_array_new(FALSE, FALSE, sizeof(float));
  rs_stretcher_seek(self, 0);
  return self;
}

void rs_stretcher_free(RsStretcher *self) {
  if (!self)
    return;
  g_clear_pointer(&self->resampler, rs_resampler_free);
  g_clear_pointer(&self->band, rubberband_delete);
  g_array_unref(self->ready);
  g_free(self);
}

void rs_stretcher_seek(RsStretcher *self, double seconds) {
  double rate = self->sample_rate;
  g_array_set_size(self->ready, 0);
  g_clear_pointer(&self->resampler, rs_resampler_free);
  if (rate != RS_MIXER_RATE)
    self->resampler = rs_resampler_new(rate, RS_MIXER_RATE, take_converted, self);
  self->unwanted = 0;
  if (self->speed != 1) {
    g_clear_pointer(&self->band, rubberband_delete);
    self->band = rubberband_new(RS_MIXER_RATE, 1,
                                RubberBandOptionProcessRealTime | RubberBandOptionEngineFiner,
                                1 / self->speed, 1);
    seconds -= (double)rubberband_get_preferred_start_pad(self->band) / RS_MIXER_RATE;
    self->unwanted = rubberband_get_start_delay(self->band);
  }
  self->read_position = llround(seconds * rate);
}

void rs_stretcher_read(RsStretcher *self, float *samples, size_t count) {
  while (self->ready->len < self->unwanted + count) {
    float block[BLOCK];
    self->func(self->read_position, BLOCK, block, self->user_data);
    self->read_position += BLOCK;
    if (self->resampler)
      rs_resampler_feed(self->resampler, block, BLOCK);
    else
      take_converted(block, BLOCK, self);
  }
  memcpy(samples, &g_array_index(self->ready, float, self->unwanted), count * sizeof *samples);
  g_array_remove_range(self->ready, 0, self->unwanted + count);
  self->unwanted = 0;
}
