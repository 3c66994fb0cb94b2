/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/fingering/stiffness.h"

/* The share of clear values that are wrong all the same. */
#define STRAY_SHARE 0.05F

RsStiffness rs_stiffness_from_value(float inharmonicity) {
  bool valid = isfinite(inharmonicity) && inharmonicity > 0;
  return (RsStiffness){valid ? inharmonicity : 0, .measured = valid};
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
