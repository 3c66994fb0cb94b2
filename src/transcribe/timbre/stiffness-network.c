/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/stiffness-network.h"

#include "dsp/float-layers.h"

#define UNITS 64
/* A log likelihood for each step of B, then these, and padding. */
#define OUTPUTS 64
enum { FIT_LOG_ODDS = RS_STIFFNESS_STEPS, DISTORTION_LOG_ODDS };

/* A fit this exact is finer than the steps. It stands when this share of the likelihood is within
 * so much of it, in ln B. */
#define EXACT_ERROR 0.06F
#define BORNE_OUT_SHARE 0.7F
#define BORNE_OUT_DISTANCE 0.25F
/* The likelihood is summed up by its part within this of its top, if that is such a share of it. */
#define PEAK_STEPS 4
#define PEAK_SHARE 0.9F

struct RsStiffnessNetwork {
  float first[RS_STIFFNESS_CUES + 1][UNITS];
  float second[UNITS + 1][UNITS];
  float last[UNITS + 1][OUTPUTS];
};

const RsStiffnessNetwork *rs_stiffness_network_get(void) {
  static RsStiffnessNetwork network;
  static gsize loaded;
  if (g_once_init_enter(&loaded)) {
    const RsTensor tensors[] = {{"first", RS_STIFFNESS_CUES + 1, UNITS, network.first},
                                {"second", UNITS + 1, UNITS, network.second},
                                {"last", UNITS + 1, OUTPUTS, network.last}};
    rs_tensors_read_built_in("stiffness.bin", "RSSTIFFNESS1", tensors, G_N_ELEMENTS(tensors));
    g_once_init_leave(&loaded, 1);
  }
  return &network;
}

static void rectify(float units[UNITS]) {
  for (int i = 0; i < UNITS; i++)
    units[i] = MAX(units[i], 0);
}

static void run(const RsStiffnessNetwork *self, const RsStiffnessCues *cues,
                float outputs[OUTPUTS]) {
  float first[UNITS] = {0};
  float second[UNITS] = {0};
  rs_layer_add(first, UNITS, cues->values, RS_STIFFNESS_CUES, self->first);
  rectify(first);
  rs_layer_add(second, UNITS, first, UNITS, self->second);
  rectify(second);
  rs_layer_add(outputs, OUTPUTS, second, UNITS, self->last);
  float trust = 1 / (1 + expf(-outputs[FIT_LOG_ODDS]));
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++)
    outputs[step] += trust * cues->fitted[step];
}

/* The part of a likelihood that is near one value of ln B. */
typedef struct {
  float share;
  float mean;
  float deviation;
} Peak;

static Peak measure_peak(const RsStiffness *stiffness, float log_b, float distance) {
  float total = 0, near = 0, sum = 0, squares = 0;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    float likelihood = stiffness->likelihoods[step];
    float off = rs_stiffness_log_b_at(step) - log_b;
    total += likelihood;
    likelihood = fabsf(off) <= distance ? likelihood : 0;
    near += likelihood;
    sum += likelihood * off;
    squares += likelihood * off * off;
  }
  if (near == 0)
    return (Peak){0};
  return (Peak){near / total, log_b + sum / near,
                sqrtf(fmaxf(squares - sum * sum / near, 0) / near)};
}

RsStiffness rs_stiffness_network_judge(const RsStiffnessNetwork *self, const RsStiffnessCues *cues,
                                       RsPartialCurve curve) {
  float outputs[OUTPUTS] = {0};
  run(self, cues, outputs);
  int best = 0;
  for (int step = 1; step < RS_STIFFNESS_STEPS; step++)
    best = outputs[step] > outputs[best] ? step : best;
  if (!isfinite(outputs[best]))
    return (RsStiffness){0};
  RsStiffness result = {.measured = true, .distorted = outputs[DISTORTION_LOG_ODDS] > 0};
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++)
    result.likelihoods[step] = (guint8)(G_MAXUINT8 * fminf(expf(outputs[step] - outputs[best]), 1));

  if (curve.deviation > 0 && curve.deviation < EXACT_ERROR * curve.inharmonicity &&
      measure_peak(&result, logf(curve.inharmonicity), BORNE_OUT_DISTANCE).share >
          BORNE_OUT_SHARE) {
    result.inharmonicity = curve.inharmonicity;
    result.error = curve.deviation / curve.inharmonicity;
    return result;
  }
  Peak peak = measure_peak(&result, rs_stiffness_log_b_at(best),
                           (PEAK_STEPS + 0.5F) * RS_STIFFNESS_LOG_STEP);
  if (peak.share > PEAK_SHARE && peak.deviation < RS_STIFFNESS_GREATEST_ERROR) {
    result.inharmonicity = expf(peak.mean);
    result.error = peak.deviation;
  }
  return result;
}
