/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The trained note network, as tools/detector/model.py writes it: its layers and its numbers.
 *
 * Every layer is one matrix, shared by all pitches, over a list of taps into the layer before it;
 * the first taps the spectra. A head is a layer whose first channels are the network's outputs. */
#pragma once

#include "dsp/network/kernels.h"

#include <glib.h>

enum {
  RS_WEIGHTS_MAX_LAYERS = 32,
  RS_WEIGHTS_MAX_TAPS = 24,
  RS_WEIGHTS_MAX_DELAY = 32,   /* frames, of a tap and of a head */
  RS_WEIGHTS_MAX_REACH = 1536, /* values that a tap may lie outside its own row */
  RS_WEIGHTS_POOLED_LENGTH = 8,
};

/* Each head has heard more of a note than the one before, and tells of it later. */
typedef enum { RS_HEAD_EARLY, RS_HEAD_LATE, RS_HEAD_FINAL, RS_HEAD_COUNT } RsHead;

typedef struct {
  int delay;  /* frames */
  int offset; /* values from the start of the pitch's own row; outside the frame are zeros */
  int length;
  bool pooled; /* takes each value's largest over all pitches */
} RsWeightsTap;

typedef struct {
  RsWeightsTap taps[RS_WEIGHTS_MAX_TAPS];
  int tap_count;
  int inputs, outputs;
  bool rectified;
  int residual_delay; /* adds the layer before the last, this many frames old; -1 for none */
  int bias_rows;      /* 1, or one for each pitch */
  int32_t *bias;
  int16_t *matrix; /* as RsKernelTask has it */
} RsWeightsLayer;

typedef struct {
  RsWeightsLayer layers[RS_WEIGHTS_MAX_LAYERS];
  int layer_count;
  struct {
    int layer;
    int delay; /* frames from a sound to this head's report of it */
  } heads[RS_HEAD_COUNT];
} RsWeights;

/* Checks the file's name, version and every shape: what it returns is safe to run. */
RsWeights *rs_weights_parse(const void *bytes, size_t size, GError **error);
void rs_weights_free(RsWeights *self);

/* The weights that are compiled in. They last until the program ends; any thread may ask. */
const RsWeights *rs_weights_get_default(GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsWeights, rs_weights_free)
