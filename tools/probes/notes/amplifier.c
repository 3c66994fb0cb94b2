/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs a capture of an amplifier, one layer of 40 LSTM cells, for tools/lab/render/amplifier.py. */
#include <math.h>

enum { CELLS = 40, LANES = 8, GATES = 4, CELL_VECTORS = CELLS / LANES, AT_ONCE = 2 * CELL_VECTORS };
enum { INPUT_GATE, FORGET_GATE, CANDIDATE, OUTPUT_GATE };

typedef float Floats __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

typedef struct {
  float recurrent[CELLS][GATES][CELLS];
  float input[GATES][CELLS];
  float bias[GATES][CELLS];
  float output[CELLS];
} Capture;

void amplify(const Capture *capture, const float *input, float *output, int count);

/* Lambert's continued fraction, good to 0.0001 up to where it is cut off. */
static inline float quick_tanh(float x) {
  x = 0.5f * (fabsf(x + 4.97f) - fabsf(x - 4.97f));
  float square = x * x;
  return x * (135135 + square * (17325 + square * (378 + square))) /
         (135135 + square * (62370 + square * (3150 + square * 28)));
}

static inline float sigmoid(float x) {
  return 0.5f + 0.5f * quick_tanh(0.5f * x);
}

static void sum_gates(const Capture *capture, float sample, const float *hidden, Floats *gates) {
  for (int first = 0; first < GATES * CELL_VECTORS; first += AT_ONCE) {
    Floats sums[AT_ONCE];
    for (int v = 0; v < AT_ONCE; v++)
      sums[v] = ((const Floats *)capture->bias)[first + v] +
                ((const Floats *)capture->input)[first + v] * sample;
    for (int cell = 0; cell < CELLS; cell++)
      for (int v = 0; v < AT_ONCE; v++)
        sums[v] += ((const Floats *)capture->recurrent[cell])[first + v] * hidden[cell];
    for (int v = 0; v < AT_ONCE; v++)
      gates[first + v] = sums[v];
  }
}

void amplify(const Capture *capture, const float *input, float *output, int count) {
  _Alignas(64) const Capture aligned = *capture;
  _Alignas(64) float hidden[CELLS] = {0}, state[CELLS] = {0}, gates[GATES][CELLS];
  for (int at = 0; at < count; at++) {
    sum_gates(&aligned, input[at], hidden, (Floats *)gates);
    for (int i = 0; i < CELLS; i++)
      state[i] = sigmoid(gates[FORGET_GATE][i]) * state[i] +
                 sigmoid(gates[INPUT_GATE][i]) * quick_tanh(gates[CANDIDATE][i]);
    for (int i = 0; i < CELLS; i++)
      hidden[i] = sigmoid(gates[OUTPUT_GATE][i]) * quick_tanh(state[i]);
    Floats sum = {0};
    for (int v = 0; v < CELL_VECTORS; v++)
      sum += ((Floats *)hidden)[v] * ((const Floats *)aligned.output)[v];
    output[at] = ((sum[0] + sum[1]) + (sum[2] + sum[3])) + ((sum[4] + sum[5]) + (sum[6] + sum[7]));
  }
}
