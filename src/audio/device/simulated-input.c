/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/simulated-input.h"

typedef struct {
  size_t count;
  size_t position;
  float samples[];
} Clip;

static size_t read_clip(float *frames, size_t count, void *user_data) {
  Clip *clip = user_data;
  count = MIN(count, clip->count - clip->position);
  memcpy(frames, clip->samples + clip->position, count * sizeof(float));
  clip->position += count;
  return count;
}

RsSimulatedInput rs_simulated_input_for_samples(const float *samples, size_t count,
                                                double sample_rate) {
  Clip *clip = g_malloc(sizeof(Clip) + count * sizeof(float));
  *clip = (Clip){.count = count};
  memcpy(clip->samples, samples, count * sizeof(float));
  return (RsSimulatedInput){
      .sample_rate = sample_rate,
      .channels = 1,
      .waits_for_recording = true,
      .read = read_clip,
      .user_data = clip,
      .destroy = g_free,
  };
}
