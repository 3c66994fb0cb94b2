/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/rhythm-model.h"

#include "dsp/float-layers.h"

#define MAGIC "riffscribe-rhythm-1"
#define TENSOR_COUNT 5

static void list_tensors(RsRhythmModel *self, RsTensor tensors[TENSOR_COUNT]) {
  tensors[0] = (RsTensor){"input", RS_DOWNBEAT_INPUTS + 1, RS_DOWNBEAT_WIDTH, self->input};
  tensors[1] = (RsTensor){"layers", RS_DOWNBEAT_LAYERS * (3 * RS_DOWNBEAT_WIDTH + 1),
                          RS_DOWNBEAT_WIDTH, self->layers};
  tensors[2] = (RsTensor){"output", RS_DOWNBEAT_WIDTH + 1, RS_DOWNBEAT_PLACES, self->output};
  tensors[3] = (RsTensor){"reading", 1, RS_READING_CUES, self->reading};
  tensors[4] = (RsTensor){"boundary", 2, RS_BOUNDARY_CUES, self->boundary};
}

bool rs_rhythm_model_read(RsRhythmModel *self, GBytes *file) {
  RsTensor tensors[TENSOR_COUNT];
  list_tensors(self, tensors);
  return rs_tensors_read(file, MAGIC, tensors, TENSOR_COUNT);
}

const RsRhythmModel *rs_rhythm_model_get(void) {
  static RsRhythmModel model;
  static gsize loaded;
  if (g_once_init_enter(&loaded)) {
    RsTensor tensors[TENSOR_COUNT];
    list_tensors(&model, tensors);
    rs_tensors_read_built_in("rhythm.bin", MAGIC, tensors, TENSOR_COUNT);
    g_once_init_leave(&loaded, 1);
  }
  return &model;
}
