/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/layer.h"

#include "dsp/vectors.h"

static void pool(const int16_t *values, int width, const RsKernelRows *rows, int16_t *largest) {
  typedef int16_t Pooled __attribute__((vector_size(RS_WEIGHTS_POOLED_LENGTH * sizeof(int16_t))));
  Pooled most = {0}, row;
  for (int r = 0; r < rows->count; r++) {
    memcpy(&row, values + rows->rows[r] * width, sizeof row);
    most ^= (most ^ row) & (row > most);
  }
  memcpy(largest, &most, sizeof most);
}

void rs_layer_frame_run(const RsLayerFrame *self, const RsWeightsLayer *layer,
                        const RsKernel *kernel) {
  size_t size = RS_KERNEL_ROWS * layer->outputs * sizeof(int16_t);
  if (self->rows->count < RS_KERNEL_ROWS && self->residual)
    memcpy(self->result, self->residual, size);
  else if (self->rows->count < RS_KERNEL_ROWS)
    memset(self->result, 0, size);
  rs_layer_frame_run_rows(self, layer, kernel);
}

void rs_layer_frame_run_rows(const RsLayerFrame *self, const RsWeightsLayer *layer,
                             const RsKernel *kernel) {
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
  kernel->run(&(RsKernelTask){
      .rows = self->rows,
      .taps = taps,
      .tap_count = layer->tap_count,
      .sparse = layer->sparse,
      .outputs = layer->outputs,
      .weights = layer->matrix,
      .bias = self->bias,
      .bias_stride = layer->bias_rows > 1 ? layer->outputs : 0,
      .floor = layer->rectified ? 0 : INT16_MIN,
      .residual = self->residual,
      .result = self->result,
  });
}

RS_VECTORISED void rs_gate_score(const RsWeights *weights, const int16_t *values,
                                 int32_t scores[RS_KERNEL_ROWS]) {
  int width = weights->layers[weights->gate.layer].outputs;
  for (int row = 0; row < RS_KERNEL_ROWS; row++, values += width) {
    uint32_t sum = weights->gate.bias; /* unsigned, as only that may wrap round */
    for (int i = 0; i < width; i++)
      sum += values[i] * weights->gate.weights[i];
    scores[row] = (int32_t)sum;
  }
}
