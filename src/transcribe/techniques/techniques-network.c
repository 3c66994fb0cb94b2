/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/techniques-network.h"

#include "dsp/float-layers.h"

#include <math.h>

#define FIRST_UNITS 160
#define SECOND_UNITS 64
#define LAST_UNITS 16 /* the kinds, and zeros up to a whole block */

static struct {
  float first[RS_JUNCTION_FEATURES + 1][FIRST_UNITS];
  float second[FIRST_UNITS + 1][SECOND_UNITS];
  float last[SECOND_UNITS + 1][LAST_UNITS];
} weights;

void rs_junction_network_prepare(void) {
  static gsize loaded;
  if (!g_once_init_enter(&loaded))
    return;
  const RsTensor tensors[] = {
      {"first", RS_JUNCTION_FEATURES + 1, FIRST_UNITS, weights.first},
      {"second", FIRST_UNITS + 1, SECOND_UNITS, weights.second},
      {"last", SECOND_UNITS + 1, LAST_UNITS, weights.last},
  };
  rs_tensors_read_built_in("junctions.bin", "RSJUNCTION1", tensors, G_N_ELEMENTS(tensors));
  g_once_init_leave(&loaded, 1);
}

static void rectify(float *values, int count) {
  for (int i = 0; i < count; i++)
    values[i] = MAX(values[i], 0);
}

void rs_junction_network_run(const float features[RS_JUNCTION_FEATURES],
                             float chances[RS_JUNCTION_KINDS]) {
  rs_junction_network_prepare();
  float first[FIRST_UNITS] = {0};
  float second[SECOND_UNITS] = {0};
  float last[LAST_UNITS] = {0};
  rs_layer_add(first, FIRST_UNITS, features, RS_JUNCTION_FEATURES, weights.first);
  rectify(first, FIRST_UNITS);
  rs_layer_add(second, SECOND_UNITS, first, FIRST_UNITS, weights.second);
  rectify(second, SECOND_UNITS);
  rs_layer_add(last, LAST_UNITS, second, SECOND_UNITS, weights.last);

  float highest = -INFINITY;
  for (int kind = 0; kind < RS_JUNCTION_KINDS; kind++)
    highest = MAX(highest, last[kind]);
  float sum = 0;
  for (int kind = 0; kind < RS_JUNCTION_KINDS; kind++) {
    chances[kind] = expf(last[kind] - highest);
    sum += chances[kind];
  }
  for (int kind = 0; kind < RS_JUNCTION_KINDS; kind++)
    chances[kind] /= sum;
}
