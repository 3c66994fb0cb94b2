/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One layer of the note network on one frame. The program and its training both run this. */
#pragma once

#include "dsp/network/network-file.h"

typedef struct {
  const int16_t *sources[RS_WEIGHTS_MAX_TAPS]; /* the frame that each tap reads */
  int source_width;                            /* of a pitch's row there */
  const int16_t *residual;                     /* or NULL */
  const RsKernelRows *rows;
  const int32_t *bias; /* one row, or one for each pitch if the layer has more */
  int16_t *result;
} RsLayerFrame;

/* The rows that are not listed become their residual, or zeros. */
void rs_layer_frame_run(const RsLayerFrame *self, const RsWeightsLayer *layer,
                        const RsKernel *kernel);

/* The same, but the rows that are not listed stay as they are. */
void rs_layer_frame_run_rows(const RsLayerFrame *self, const RsWeightsLayer *layer,
                             const RsKernel *kernel);

/* From a frame of the gate's layer, a score for each pitch. Those above 0 are let through. */
void rs_gate_score(const RsWeights *weights, const int16_t *values, int32_t scores[RS_KERNEL_ROWS]);
