/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/stiffness-cues.h"

#include <math.h>

/* The harmonics are pooled in groups, each of which ends at one of these. */
#define GROUPS 10
static const int group_ends[GROUPS] = {1, 2, 3, 4, 6, 8, 11, 15, 21, RS_PARTIALS};

/* The bands round a harmonic, in hertz from it. The outer two reach half-way to its neighbours. */
#define BANDS 7
static const float band_edges[BANDS - 1] = {-40, -16, -6, 6, 16, 40};

/* So many partials are also told one by one. */
#define SINGLE_PARTIALS 10
/* Levels go down to this share of the strongest. */
#define LEAST_SHARE 0.00000001F
/* The fit never rules a value out by more than this. */
#define LEAST_LIKELIHOOD 0.002F
/* A value of B, and of its error, that the cues are scaled by. */
#define USUAL_B 0.0001F

typedef struct {
  float powers[BANDS];
  int bins[BANDS];
  float total;
  float moment; /* of the power about the harmonics, in hertz, but for the outer bands */
} Group;

static void add_harmonic(Group *group, const RsPowerSpectrum *spectrum, float hertz, float reach) {
  int bin = (int)((hertz - reach) / spectrum->bin_hertz) + 1;
  for (int band = 0; band < BANDS; band++) {
    float edge = band < BANDS - 1 ? MIN(band_edges[band], reach) : reach;
    int end = MIN((int)((hertz + edge) / spectrum->bin_hertz) + 1, spectrum->bins);
    float sum = 0;
    float moment = 0;
    group->bins[band] += MAX(end - bin, 0);
    for (; bin < end; bin++) {
      sum += spectrum->powers[bin];
      moment += spectrum->powers[bin] * ((float)bin * spectrum->bin_hertz - hertz);
    }
    group->powers[band] += sum;
    group->total += sum;
    group->moment += band > 0 && band < BANDS - 1 ? moment : 0;
  }
}

/* From -2 for the faintest to 0 for equal. */
static float level(float power, float beside) {
  return logf(power / beside + LEAST_SHARE) / (-logf(LEAST_SHARE) / 2);
}

/* Like a logarithm, but for either sign. */
static float compress(float value) {
  return copysignf(logf(1 + fabsf(value)), value);
}

/* Where a partial lies on a string that is as stiff as the fit is sure of. */
static float frame_hertz(float second_hertz, float inharmonicity, int number) {
  return second_hertz / 2 * (float)number *
         sqrtf((1 + inharmonicity * (float)(number * number)) / (1 + 4 * inharmonicity));
}

static float *describe_bands(const RsPowerSpectrum *spectrum, float second_hertz,
                             float inharmonicity, float *out) {
  Group groups[GROUPS] = {0};
  float strongest = G_MINFLOAT;
  for (int i = 0, number = 1; i < GROUPS; i++) {
    for (; number <= group_ends[i]; number++)
      add_harmonic(&groups[i], spectrum, frame_hertz(second_hertz, inharmonicity, number),
                   second_hertz / 4);
    strongest = MAX(strongest, groups[i].total);
  }
  for (const Group *group = groups; group < groups + GROUPS; group++) {
    float total = group->total + G_MINFLOAT;
    *out++ = level(total, strongest) + 1;
    *out++ = compress(group->moment / total) / 2;
    for (int band = 0; band < BANDS; band++)
      *out++ = group->bins[band]
                   ? 2 * level(group->powers[band] / (float)group->bins[band], total) + 1
                   : 0;
  }
  return out;
}

static float *describe_partials(const RsPartialFit *fit, float second_hertz, float inharmonicity,
                                float *out) {
  enum { CUES = 2 * SINGLE_PARTIALS };
  memset(out, 0, CUES * sizeof *out);
  for (const RsPartial *partial = fit->partials;
       partial < fit->partials + fit->count && partial->number <= SINGLE_PARTIALS; partial++) {
    float off = partial->hertz - frame_hertz(second_hertz, inharmonicity, partial->number);
    out[partial->number - 1] = compress(2 * off) / 2;
    out[SINGLE_PARTIALS + partial->number - 1] = 1 / (1 + 2 * partial->variance);
  }
  return out + CUES;
}

static void describe_fit(RsPartialCurve curve, float fitted[RS_STIFFNESS_STEPS]) {
  float top = rs_stiffness_density(0, curve.deviation);
  float value = RS_STIFFNESS_LEAST;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    /* An exact fit must not fall between the steps. */
    float scatter = MAX(curve.deviation, value * RS_STIFFNESS_LOG_STEP / 2);
    float density = rs_stiffness_density(value - curve.inharmonicity, scatter);
    fitted[step] = curve.deviation > 0
                       ? logf(density / top * scatter / curve.deviation + LEAST_LIKELIHOOD)
                       : 0;
    value *= expf(RS_STIFFNESS_LOG_STEP);
  }
}

void rs_stiffness_cues_find(const RsPowerSpectrum *spectrum, const RsPartialFit *fit,
                            RsPartialCurve curve, RsStiffnessCues *cues) {
  float second_hertz = CLAMP(rs_partial_fit_predict(fit, 2).hertz, fit->hertz, 3 * fit->hertz);
  float least_b = MAX(curve.inharmonicity - 2 * curve.deviation, 0);
  float *out = describe_bands(spectrum, second_hertz, least_b, cues->values);
  out = describe_partials(fit, second_hertz, least_b, out);
  *out++ = logf(fit->hertz / 200);
  *out++ = logf(spectrum->bin_hertz / 6);
  *out++ = (float)fit->count / SINGLE_PARTIALS - 1;
  *out++ = compress(10 * curve.inharmonicity / USUAL_B) / 2 - 1;
  *out++ = compress(10 * least_b / USUAL_B) / 2 - 1;
  *out++ = curve.deviation > 0 ? logf(10 * curve.deviation / USUAL_B) / 2 : 3;
  *out++ = compress(curve.misfit) - 1;
  g_assert(out == cues->values + RS_STIFFNESS_CUES);
  describe_fit(curve, cues->fitted);
}
