/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/stiffness.h"

/* The share of clear values that are wrong all the same. */
#define STRAY_SHARE 0.02F

/* Surely under this, the partials are harmonic, as no string's are. */
#define LEAST_STRING_B 0.000008F

RsStiffness rs_stiffness_from_timbre(RsTimbre timbre) {
  if (!isfinite(timbre.inharmonicity) || timbre.inharmonicity <= 0)
    return (RsStiffness){0};
  return (RsStiffness){timbre.inharmonicity, fminf(fabsf(timbre.error), 1), .measured = true};
}

RsStiffness rs_stiffness_from_estimate(float inharmonicity, float deviation) {
  if (!(deviation > 0))
    return (RsStiffness){0};
  if (inharmonicity + 2 * deviation < LEAST_STRING_B)
    return (RsStiffness){.distorted = true};
  if (deviation < RS_STIFFNESS_GREATEST_ERROR * inharmonicity)
    return (RsStiffness){inharmonicity, deviation / inharmonicity, .measured = true};
  RsStiffness result = {.measured = true};
  float densities[RS_STIFFNESS_STEPS];
  float greatest = G_MINFLOAT;
  float value = RS_STIFFNESS_LEAST;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    densities[step] = rs_stiffness_density(value - inharmonicity, deviation);
    greatest = MAX(greatest, densities[step]);
    value *= expf(RS_STIFFNESS_LOG_STEP);
  }
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++)
    result.likelihoods[step] = (guint8)(G_MAXUINT8 * (densities[step] / greatest));
  return result;
}

float rs_stiffness_likelihood(const RsStiffness *self, float log_b, float scatter) {
  if (!self->measured)
    return 1;
  if (self->inharmonicity > 0)
    return STRAY_SHARE + (1 - STRAY_SHARE) * RS_STIFFNESS_STEPS * RS_STIFFNESS_LOG_STEP *
                             rs_stiffness_density(logf(self->inharmonicity) - log_b,
                                                  hypotf(scatter, self->error));
  float near = 0;
  float total = 0;
  for (int step = 0; step < RS_STIFFNESS_STEPS; step++) {
    float likelihood = self->likelihoods[step];
    if (likelihood == 0)
      continue;
    total += likelihood;
    near += likelihood * rs_stiffness_density(rs_stiffness_log_b_at(step) - log_b,
                                              MAX(scatter, RS_STIFFNESS_LOG_STEP));
  }
  return STRAY_SHARE +
         (1 - STRAY_SHARE) * RS_STIFFNESS_STEPS * RS_STIFFNESS_LOG_STEP * near / total;
}
