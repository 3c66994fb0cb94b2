/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/chroma.h"

#include "dsp/float-layers.h"

#include <math.h>

#define HIDDEN 32
#define SECOND_HIDDEN 32

/* A note's lowest partial is within this of its pitch, and this strong. Only low notes lose their
 * fundamental, to small microphones and loudspeakers. */
#define NEAR_SEMITONES 0.5F
#define LEAST_STRENGTH 0.25F
#define HIGHEST_WITHOUT_FUNDAMENTAL 52

static struct {
  float peaks[RS_CHROMA_INPUTS][HIDDEN];
  float pitches[RS_CHROMA_PITCHES][HIDDEN];
  float second[HIDDEN + 1][SECOND_HIDDEN];
  float verdict[SECOND_HIDDEN + 1];
} weights;

void rs_chroma_prepare(void) {
  static gsize loaded;
  if (!g_once_init_enter(&loaded))
    return;
  const RsTensor tensors[] = {
      {"peaks", RS_CHROMA_INPUTS, HIDDEN, weights.peaks},
      {"pitches", RS_CHROMA_PITCHES, HIDDEN, weights.pitches},
      {"second", HIDDEN + 1, SECOND_HIDDEN, weights.second},
      {"verdict", SECOND_HIDDEN + 1, 1, weights.verdict},
  };
  rs_tensors_read_built_in("chroma.bin", "RSCHROMA1", tensors, G_N_ELEMENTS(tensors));
  g_once_init_leave(&loaded, 1);
}

static bool has_partial(const RsSpectrumPeaks *peaks, int pitch) {
  for (int i = 0; i < peaks->count && peaks->peaks[i].pitch < pitch + NEAR_SEMITONES; i++)
    if (peaks->peaks[i].pitch > pitch - NEAR_SEMITONES && peaks->peaks[i].strength > LEAST_STRENGTH)
      return true;
  return false;
}

bool rs_chroma_inputs(const RsSpectrumPeaks *peaks, int pitch, RsChromaInputs *inputs) {
  if (!has_partial(peaks, pitch) &&
      (pitch > HIGHEST_WITHOUT_FUNDAMENTAL || !has_partial(peaks, pitch + 12)))
    return false;
  int count = 0;
  for (const RsSpectrumPeak *peak = peaks->peaks; peak < peaks->peaks + peaks->count; peak++) {
    float place = (peak->pitch - (pitch - RS_CHROMA_REACH)) * RS_CHROMA_BINS_PER_SEMITONE;
    if (!(place >= 0 && place < RS_CHROMA_INPUTS - 1))
      continue;
    int below = (int)place;
    float strength = peak->strength * peak->strength;
    inputs->indices[count] = below;
    inputs->values[count++] = strength * (below + 1 - place);
    inputs->indices[count] = below + 1;
    inputs->values[count++] = strength * (place - below);
  }
  inputs->count = count;
  return true;
}

static float judge(const RsChromaInputs *inputs, int pitch) {
  RsLanes sums[HIDDEN / RS_LANES];
  memcpy(sums, weights.pitches[pitch - RS_CHROMA_LOWEST], sizeof sums);
  for (int i = 0; i < inputs->count; i++)
#pragma GCC unroll 8
    for (int j = 0; j < HIDDEN / RS_LANES; j++)
      sums[j] +=
          inputs->values[i] * rs_lanes_load(weights.peaks[inputs->indices[i]] + j * RS_LANES);
  for (int j = 0; j < HIDDEN / RS_LANES; j++)
    sums[j] = rs_lanes_rectify(sums[j]);
  float hidden[HIDDEN];
  memcpy(hidden, sums, sizeof hidden);

  float second[SECOND_HIDDEN] = {0};
  rs_layer_add(second, SECOND_HIDDEN, hidden, HIDDEN, weights.second);
  RsLanes verdict = {weights.verdict[SECOND_HIDDEN]};
  for (int j = 0; j < SECOND_HIDDEN; j += RS_LANES)
    verdict += rs_lanes_rectify(rs_lanes_load(second + j)) * rs_lanes_load(weights.verdict + j);
  return 1 / (1 + expf(-verdict[0] - verdict[1] - verdict[2] - verdict[3]));
}

RS_VECTORISED void rs_chroma_find(const RsSpectrumPeaks *peaks, RsChroma *chroma) {
  rs_chroma_prepare();
  *chroma = (RsChroma){0};
  for (int pitch = RS_CHROMA_LOWEST; pitch < RS_CHROMA_LOWEST + RS_CHROMA_PITCHES; pitch++) {
    RsChromaInputs inputs;
    if (!rs_chroma_inputs(peaks, pitch, &inputs))
      continue;
    float played = judge(&inputs, pitch);
    chroma->pitches[pitch - RS_CHROMA_LOWEST] = played;
    chroma->classes[pitch % 12] += played * (1 - chroma->classes[pitch % 12]);
  }
}
