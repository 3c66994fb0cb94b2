/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/stage.h"

#include <math.h>

#define NOTE_SECONDS 0.3
#define HARMONICS 8

static double harmonics(double phase) {
  double sum = 0;
  for (int h = 1; h <= HARMONICS; h++)
    sum += sin(2 * G_PI * h * phase) / h;
  return sum / 2;
}

static double sample_of(RsStageKind kind, double seconds, GRand *random) {
  int note = (int)(seconds / NOTE_SECONDS);
  double age = seconds - note * NOTE_SECONDS;
  switch (kind) {
  case RS_STAGE_HISS:
    return g_rand_double_range(random, -1, 1);
  case RS_STAGE_TONE:
    return sin(2 * G_PI * 100 * seconds);
  case RS_STAGE_VOICE:
    return sin(G_PI * age / NOTE_SECONDS) * harmonics((120 + 10 * (note % 5) + 60 * age) * age);
  default: {
    double lowest = kind == RS_STAGE_GUITAR ? 110 : 311;
    return exp(-4 * age) * harmonics(lowest * exp2(note * 5 % 12 / 12.0) * age);
  }
  }
}

GArray *rs_stage_render(const RsStageSound *sounds, int channels, double seconds) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  GArray *frames = g_array_new(FALSE, FALSE, sizeof(float));
  for (long i = 0; i < lround(seconds * RS_STAGE_RATE); i++)
    for (const RsStageSound *sound = sounds; sound < sounds + channels; sound++) {
      double time = (double)i / RS_STAGE_RATE - sound->start_seconds;
      float sample = time < 0 ? 0 : sound->level * sample_of(sound->kind, time, random);
      g_array_append_val(frames, sample);
    }
  return frames;
}
