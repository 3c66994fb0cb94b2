/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/resampler.h"

#include <soxr.h>
#include <stdbool.h>

#define BUFFER_SAMPLES 2048

/* Shares of the lower Nyquist frequency. The gentle slope makes a short filter, which with the
 * smallest transforms that libsoxr has holds back about 3 ms; its defaults hold back 12 or more. */
#define PASSBAND_END 0.8
#define STOPBAND_BEGIN 1.1
#define LOG2_TRANSFORM_SIZE 8

struct RsResampler {
  soxr_t converter; /* NULL when the rates are the same */
  RsSampleSink sink;
  void *user_data;
  float buffer[BUFFER_SAMPLES];
};

static RsResampler *resampler_new(double from_rate, double to_rate, bool live, RsSampleSink sink,
                                  void *user_data) {
  g_return_val_if_fail(from_rate > 0 && to_rate > 0 && sink, NULL);
  RsResampler *self = g_new0(RsResampler, 1);
  self->sink = sink;
  self->user_data = user_data;
  if (from_rate == to_rate)
    return self;

  soxr_quality_spec_t quality = soxr_quality_spec(SOXR_MQ, 0);
  quality.passband_end = PASSBAND_END;
  quality.stopband_begin = STOPBAND_BEGIN;
  soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  if (live)
    runtime.log2_min_dft_size = runtime.log2_large_dft_size = LOG2_TRANSFORM_SIZE;
  soxr_error_t error = NULL;
  self->converter = soxr_create(from_rate, to_rate, 1, &error, NULL, &quality, &runtime);
  if (error) /* it takes any two positive rates, so memory ran out */
    g_error("libsoxr: %s", error);
  return self;
}

RsResampler *rs_resampler_new(double from_rate, double to_rate, RsSampleSink sink,
                              void *user_data) {
  return resampler_new(from_rate, to_rate, true, sink, user_data);
}

RsResampler *rs_resampler_new_for_files(double from_rate, double to_rate, RsSampleSink sink,
                                        void *user_data) {
  return resampler_new(from_rate, to_rate, false, sink, user_data);
}

void rs_resampler_free(RsResampler *self) {
  if (!self)
    return;
  soxr_delete(self->converter);
  g_free(self);
}

/* NULL `samples` end the stream. */
static void convert(RsResampler *self, const float *samples, size_t count) {
  size_t used = 0, made = 0;
  do {
    if (soxr_process(self->converter, samples, count, &used, self->buffer, BUFFER_SAMPLES, &made))
      return;
    if (made > 0)
      self->sink(self->buffer, made, self->user_data);
    if (samples) {
      samples += used;
      count -= used;
    }
  } while (count > 0 || made == BUFFER_SAMPLES);
}

void rs_resampler_feed(RsResampler *self, const float *samples, size_t count) {
  if (count == 0)
    return;
  if (self->converter)
    convert(self, samples, count);
  else
    self->sink(samples, count, self->user_data);
}

void rs_resampler_finish(RsResampler *self) {
  if (self->converter)
    convert(self, NULL, 0);
}
