/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/layer.h"

static void pool(const int16_t *restrict values, int width, const RsKernelRows *rows,
                 int16_t *restrict largest) {
  memset(largest, 0, RS_WEIGHTS_POOLED_LENGTH * sizeof *values);
  for (int r = 0; r < rows->count; r++)
#pragma GCC unroll 1 /* unrolled, it is not vectorised */
    for (int i = 0; i < RS_WEIGHTS_POOLED_LENGTH; i++)
      largest[i] = MAX(largest[i], values[rows->rows[r] * width + i]);
}

void rs_layer_frame_run(const RsLayerFrame *self, const RsWeightsLayer *layer,
                        const RsKernel *kernel) {
  size_t size = RS_KERNEL_ROWS * layer->outputs;
  if (self->rows->count < RS_KERNEL_ROWS && self->residual)
    memcpy(self->result, self->residual, size * sizeof(int16_t));
  else if (self->rows->count < RS_KERNEL_ROWS)
    memset(self->result, 0, size * sizeof(int16_t));
  if (self->rows->count == 0)
    return;

  RsKernelTap taps[RS_WEIGHTS_MAX_TAPS];
  int16_t pooled[RS_WEIGHTS_MAX_TAPS][RS_WEIGHTS_POOLED_LENGTH];
  for (int i = 0; i < layer->tap_count; i++) {
    const RsWeightsTap *tap = &layer->taps[i];
    taps[i] = (RsKernelTap){self->sources[i] + tap->offset, self->source_width, tap->length / 2};
    if (tap->pooled) {
      pool(taps[i].values, self->source_width, self->rows, pooled[i]);
      taps[i] = (RsKernelTap){pooled[i], 0, tap->length / 2};
    }
  }
  bool knows_pitch = layer->bias_rows > 1;
  kernel->run(&(RsKernelTask){
      .rows = self->rows,
      .taps = taps,
      .tap_count = layer->tap_count,
      .outputs = layer->outputs,
      .weights = layer->matrix,
      .bias = layer->bias + (knows_pitch ? self->listen_for * size : 0),
      .bias_stride = knows_pitch ? layer->outputs : 0,
      .floor = layer->rectified ? 0 : INT16_MIN,
      .residual = self->residual,
      .result = self->result,
  });
}

void rs_gate_score(const RsWeights *weights, const int16_t *values,
                   int32_t scores[RS_KERNEL_ROWS]) {
  int width = weights->layers[weights->gate.layer].outputs;
  for (int row = 0; row < RS_KERNEL_ROWS; row++, values += width) {
    uint32_t sum = weights->gate.bias; /* unsigned, as only that may wrap round */
    for (int i = 0; i < width; i++)
      sum += values[i] * weights->gate.weights[i];
    scores[row] = (int32_t)sum;
  }
}
