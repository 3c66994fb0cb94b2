/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/cue-network.h"

#include "dsp/float-layers.h"

#define UNITS RS_CUE_NETWORK_UNITS

static void load(RsCueNetwork *self) {
  if (!g_once_init_enter(&self->loaded))
    return;
  g_assert(self->cue_count <= RS_CUE_NETWORK_MOST_CUES);
  const RsTensor tensors[] = {{"hidden", self->cue_count + 1, UNITS, self->hidden},
                              {"last", 1, UNITS + 1, self->last}};
  rs_tensors_read_built_in(self->file, self->magic, tensors, G_N_ELEMENTS(tensors));
  g_once_init_leave(&self->loaded, 1);
}

float rs_cue_network_log_odds(RsCueNetwork *self, const float *cues) {
  load(self);
  float hidden[UNITS] = {0};
  rs_layer_add(hidden, UNITS, cues, self->cue_count, self->hidden);
  float sum = self->last[UNITS];
  for (int i = 0; i < UNITS; i++)
    sum += MAX(hidden[i], 0) * self->last[i];
  return sum;
}
