/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/fingering-network.h"

#include "dsp/float-layers.h"

#include <math.h>

#define INPUTS RS_FINGERING_INPUTS
#define UNITS RS_FINGERING_UNITS
#define HIDDEN RS_FINGERING_HIDDEN
#define GATES (3 * UNITS)
#define OUTPUTS (RS_PLACE_ROWS + HIDDEN)

struct RsFingeringNetwork {
  float notes[RS_NOTE_ROWS][INPUTS];
  float input[2][INPUTS + 1][GATES];
  float recurrent[2][UNITS + 1][GATES];
  float output[2][UNITS + 1][OUTPUTS];
  float moves[RS_MOVE_ROWS][HIDDEN];
  float verdict[HIDDEN];
};

static void load(RsFingeringNetwork *self, bool live) {
  const RsTensor tensors[] = {
      {"notes", RS_NOTE_ROWS, INPUTS, self->notes},
      {"moves", RS_MOVE_ROWS, HIDDEN, self->moves},
      {"verdict", 1, HIDDEN, self->verdict},
      {"input", INPUTS + 1, GATES, self->input[RS_FINGERING_FORWARDS]},
      {"recurrent", UNITS + 1, GATES, self->recurrent[RS_FINGERING_FORWARDS]},
      {"output", UNITS + 1, OUTPUTS, self->output[RS_FINGERING_FORWARDS]},
      {"input", INPUTS + 1, GATES, self->input[RS_FINGERING_BACKWARDS]},
      {"recurrent", UNITS + 1, GATES, self->recurrent[RS_FINGERING_BACKWARDS]},
      {"output", UNITS + 1, OUTPUTS, self->output[RS_FINGERING_BACKWARDS]},
  };
  const size_t backwards_tensors = 3;
  rs_tensors_read_built_in(live ? "fingering-live.bin" : "fingering.bin", "RSFINGER1", tensors,
                           G_N_ELEMENTS(tensors) - (live ? backwards_tensors : 0));
}

const RsFingeringNetwork *rs_fingering_network_get(bool live) {
  static RsFingeringNetwork networks[2];
  static gsize loaded[2];
  if (g_once_init_enter(&loaded[live])) {
    load(&networks[live], live);
    g_once_init_leave(&loaded[live], 1);
  }
  return &networks[live];
}

/* The continued fraction of tanh, which is within 0.0001 up to the limit. */
static inline float fast_tanh(float x) {
  const float limit = 4.97F;
  x = (fabsf(x + limit) - fabsf(x - limit)) / 2;
  float square = x * x;
  return x * (135135 + square * (17325 + square * (378 + square))) /
         (135135 + square * (62370 + square * (3150 + square * 28)));
}

static inline float sigmoid(float x) {
  return (1 + fast_tanh(x / 2)) / 2;
}

/* A gated recurrent unit. */
void rs_fingering_network_advance(const RsFingeringNetwork *self, RsFingeringView view,
                                  RsFingeringDirection direction, const RsStep *step,
                                  RsFingeringMemory *memory) {
  guint16 rows[RS_NOTE_FEATURES];
  rs_note_features(view, step, rows);
  float note[INPUTS] = {0};
  for (int i = 0; i < RS_NOTE_FEATURES; i++)
    for (int j = 0; rows[i] && j < INPUTS; j++)
      note[j] += self->notes[rows[i]][j];

  float fresh[GATES] = {0};
  float kept[GATES] = {0};
  rs_layer_add(fresh, GATES, note, INPUTS, self->input[direction]);
  rs_layer_add(kept, GATES, memory->units, UNITS, self->recurrent[direction]);
  for (int i = 0; i < UNITS; i++) {
    float reset = sigmoid(fresh[i] + kept[i]);
    float keep = sigmoid(fresh[UNITS + i] + kept[UNITS + i]);
    float candidate = fast_tanh(fresh[2 * UNITS + i] + reset * kept[2 * UNITS + i]);
    memory->units[i] = candidate + keep * (memory->units[i] - candidate);
  }
}

/* Makes the costs of the step's strings those of probabilities that sum to one. */
static void normalise(const RsStep *step, float costs[RS_MAX_STRINGS + 1]) {
  float least = INFINITY;
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (step->frets[string] >= 0)
      least = MIN(least, costs[string]);
  float sum = 0;
  for (int string = 1; string <= RS_MAX_STRINGS; string++)
    if (step->frets[string] >= 0)
      sum += expf(least - costs[string]);
  float shift = logf(sum) - least;
  for (int string = 0; string <= RS_MAX_STRINGS; string++)
    costs[string] = step->frets[string] >= 0 ? costs[string] + shift : 0;
}

void rs_fingering_network_read(const RsFingeringNetwork *self, RsFingeringView view,
                               const RsStep *step, const RsFingeringMemory *forwards,
                               const RsFingeringMemory *backwards, RsFingeringReading *reading) {
  float outputs[OUTPUTS] = {0};
  rs_layer_add(outputs, OUTPUTS, forwards->units, UNITS, self->output[RS_FINGERING_FORWARDS]);
  if (backwards)
    rs_layer_add(outputs, OUTPUTS, backwards->units, UNITS, self->output[RS_FINGERING_BACKWARDS]);
  memcpy(reading->context, outputs + RS_PLACE_ROWS, sizeof reading->context);
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    if (step->frets[string] < 0)
      continue;
    guint16 rows[RS_PLACE_FEATURES];
    rs_place_features(view, step, string, rows);
    reading->place_costs[string] = -outputs[rows[0]] - outputs[rows[1]];
  }
  normalise(step, reading->place_costs);
}

static float score_move(const RsFingeringNetwork *self, const RsFingeringReading *reading,
                        const guint16 rows[RS_MOVE_FEATURES]) {
  RsLanes sums = {0};
  for (int first = 0; first < HIDDEN; first += RS_LANES) {
    RsLanes hidden = rs_lanes_load(reading->context + first);
#pragma GCC unroll 16
    for (int i = 0; i < RS_MOVE_FEATURES; i++)
      hidden += rs_lanes_load(self->moves[rows[i]] + first);
    RsLanes rectified = rs_lanes_rectify(hidden);
    sums += rectified * rs_lanes_load(self->verdict + first);
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

void rs_fingering_network_moves(const RsFingeringNetwork *self, RsFingeringView view,
                                const RsStep *step, const RsFingeringReading *reading,
                                const RsHand *hand, float costs[RS_MAX_STRINGS + 1]) {
  RsGrip grip = rs_grip_find(step, hand);
  for (int string = 1; string <= RS_MAX_STRINGS; string++) {
    if (step->frets[string] < 0)
      continue;
    guint16 rows[RS_MOVE_FEATURES];
    rs_move_features(view, step, hand, &grip, string, rows);
    costs[string] = reading->place_costs[string] - score_move(self, reading, rows);
  }
  normalise(step, costs);
}
