/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs the note network on a stream of spectra, a frame a call. */
#pragma once

#include "dsp/network/network-file.h"
#include "dsp/network/spectra.h"

enum { RS_NETWORK_LOWEST_PITCH = 23, RS_NETWORK_PITCHES = RS_KERNEL_ROWS };

/* What a head makes of one moment: chances from 0 to 1, for each pitch from the lowest. */
typedef struct {
  float onset[RS_NETWORK_PITCHES];    /* an onset's chances sum to 2 over three frames */
  float sounding[RS_NETWORK_PITCHES]; /* at the pitch that is heard, so it moves with a bend */
} RsChances;

/* The weights that are compiled in. They last until the program ends; any thread may ask. */
const RsWeights *rs_weights_get_default(GError **error);

/* A guitar that goes lower than drop A is taken for a bass. */
static inline bool rs_network_hears_bass(int lowest_pitch) {
  return lowest_pitch < 33;
}

typedef struct RsNetwork RsNetwork;

/* Runs the layers as far as `last_head`, and begins as after a long silence. `weights` must outlast
 * it. `lowest_pitch` is the instrument's. A NULL `kernel` stands for the fastest. */
RsNetwork *rs_network_new(const RsWeights *weights, RsHead last_head, int lowest_pitch,
                          const RsKernel *kernel);
void rs_network_free(RsNetwork *self);

/* How many frames before the newest have any effect on the heads. */
int rs_network_get_memory(const RsNetwork *self);

/* Does not allocate. */
void rs_network_step(RsNetwork *self, const RsSpectraFrame *frame);

/* The head's view of the moment that lies its delay before the newest frame. */
void rs_network_read(const RsNetwork *self, RsHead head, RsChances *chances);

/* The values that the last layer holds for a pitch, of which a head reads only the first. Valid
 * until the next step, and only for a pitch that has any chance. */
const int16_t *rs_network_get_state(const RsNetwork *self, int row);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsNetwork, rs_network_free)
