/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The trained weights of the rhythm analysis. `tools/train rhythm` makes them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_DOWNBEAT_INPUTS 36
#define RS_DOWNBEAT_WIDTH 32
#define RS_DOWNBEAT_LAYERS 4
#define RS_DOWNBEAT_PLACES 16 /* the eighths of two bars */
#define RS_READING_CUES 39
#define RS_BOUNDARY_CUES 20

typedef struct {
  float input[RS_DOWNBEAT_INPUTS + 1][RS_DOWNBEAT_WIDTH];
  float layers[RS_DOWNBEAT_LAYERS][3 * RS_DOWNBEAT_WIDTH + 1][RS_DOWNBEAT_WIDTH];
  float output[RS_DOWNBEAT_WIDTH + 1][RS_DOWNBEAT_PLACES];
  float reading[RS_READING_CUES];
  float boundary[2][RS_BOUNDARY_CUES]; /* without a pause, and at one */
} RsRhythmModel;

/* The one that is built in. */
const RsRhythmModel *rs_rhythm_model_get(void);

bool rs_rhythm_model_read(RsRhythmModel *self, GBytes *file);

static inline double rs_weigh(const float *weights, const float *cues, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += weights[i] * cues[i];
  return sum;
}
