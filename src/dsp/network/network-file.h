/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The trained note network, as tools/lab/train/notes/model.py writes it: its layers and its
 * numbers.
 *
 * Every layer is one matrix, shared by all pitches, over a list of taps into the layer before it;
 * the first taps the spectra. A head is a layer whose first channels are the network's outputs.
 *
 * Most pitches are plainly not played at any moment. A gate reads one early layer and says which
 * may be, and the layers after it work on those alone. Those that add a residual carry on the
 * stream of the gate's layer, so a pitch that was shut out still has the values that it had there.
 * The layer after such a one reads no row but a pitch's own. */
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

/* The first layer has a bias for each pitch and each of these. */
typedef enum {
  RS_LISTEN_FOR_GUITAR, /* and take what sounds like a bass for the band's */
  RS_LISTEN_FOR_BASS,   /* and for guitars too */
  RS_LISTEN_COUNT
} RsListenFor;

typedef struct {
  int delay;  /* frames */
  int offset; /* values from the start of the pitch's own row; outside the frame are zeros */
  int length;
  bool pooled; /* takes each value's largest over the layer's pitches, or 0 */
} RsWeightsTap;

typedef struct {
  RsWeightsTap taps[RS_WEIGHTS_MAX_TAPS];
  int tap_count;
  int inputs, outputs;
  int reach;   /* values that its taps lie outside a pitch's own row, at most */
  bool sparse; /* it reads a rectified layer, which is mostly zeros */
  bool rectified;
  int residual_delay; /* adds the layer before the last, this many frames old; -1 for none */
  int gate_delay;     /* works on the pitches that the gate let through this long ago; -1 for all */
  int bias_rows;      /* 1, or one for each instrument and pitch */
  int32_t *bias;
  int16_t *matrix; /* as RsKernelTask has it */
} RsWeightsLayer;

static inline bool rs_weights_layer_is_gated_stream(const RsWeightsLayer *layer) {
  return layer->gate_delay >= 0 && layer->residual_delay >= 0;
}

typedef struct {
  RsWeightsLayer layers[RS_WEIGHTS_MAX_LAYERS];
  int layer_count;
  struct {
    int layer;
    int32_t bias;
    int16_t weights[RS_KERNEL_MAX_OUTPUTS];
  } gate;
  struct {
    int layer;
    int delay; /* frames from a sound to this head's report of it */
  } heads[RS_HEAD_COUNT];
} RsWeights;

/* Checks the file's name, version and every shape: what it returns is safe to run. */
RsWeights *rs_weights_parse(const void *bytes, size_t size, GError **error);
void rs_weights_free(RsWeights *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsWeights, rs_weights_free)
