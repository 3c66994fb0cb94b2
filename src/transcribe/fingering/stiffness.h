/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the sound of one note says of its inharmonicity B. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>

/* The steps of B run from under a thin open string's to a thick one's at the top of the neck. */
#define RS_STIFFNESS_LEAST 0.000004F
#define RS_STIFFNESS_LOG_STEP 0.125F
#define RS_STIFFNESS_STEPS 52

static inline float rs_stiffness_log_b_at(int step) {
  return logf(RS_STIFFNESS_LEAST) + RS_STIFFNESS_LOG_STEP * (float)step;
}

/* A plain value. All zeros when nothing was measured. */
typedef struct {
  float inharmonicity; /* 0 unless one value stands out clearly */
  float error;         /* of that value, as a share of it */
  bool measured;
  bool harmonic; /* not measured, as the partials are exact multiples: distortion makes them so */
  guint8 likelihoods[RS_STIFFNESS_STEPS]; /* see rs_stiffness_likelihood() */
} RsStiffness;

/* What is known of a note from a stored value of B, which is 0 for nothing. */
RsStiffness rs_stiffness_from_value(float inharmonicity);

/* How measurements of ln B scatter: Student's t with three degrees of freedom, whose tails forgive.
 */
static inline float rs_stiffness_density(float distance, float scatter) {
  float tail = 1 + distance * distance / (3 * scatter * scatter);
  return 0.3676F / (scatter * tail * tail);
}

/* How much likelier the sound is if ln B is `log_b`, give or take `scatter`, than if it is any. */
float rs_stiffness_likelihood(const RsStiffness *self, float log_b, float scatter);
