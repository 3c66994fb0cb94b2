/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the sound of one note says of its inharmonicity B. */
#pragma once

#include "music/note.h"

#include <math.h>

/* The steps of B run from under a thin open string's to a thick one's at the top of the neck. */
#define RS_STIFFNESS_LEAST 0.000004F
#define RS_STIFFNESS_LOG_STEP 0.125F
#define RS_STIFFNESS_STEPS 52

/* A less exact estimate is kept only as a likelihood. */
#define RS_STIFFNESS_GREATEST_ERROR 0.2F

static inline float rs_stiffness_log_b_at(int step) {
  return logf(RS_STIFFNESS_LEAST) + RS_STIFFNESS_LOG_STEP * (float)step;
}

/* A plain value. All zeros when nothing was measured. */
typedef struct {
  float inharmonicity; /* 0 unless one value stands out clearly */
  float error;         /* of that value, as a share of it */
  bool measured;
  bool alone;     /* no other note sounded, so the measurement allows for any distortion */
  bool distorted; /* or, in a chord, not measured as its partials are exact multiples */
  guint8 likelihoods[RS_STIFFNESS_STEPS]; /* see rs_stiffness_likelihood() */
} RsStiffness;

/* What is known of a note from what it stores. */
RsStiffness rs_stiffness_from_timbre(RsTimbre timbre);

/* The part that a note stores. */
static inline RsTimbre rs_stiffness_to_timbre(const RsStiffness *self) {
  return (RsTimbre){self->inharmonicity, self->error};
}

/* From an estimate of B and its standard error, which may be greater than the estimate itself. */
RsStiffness rs_stiffness_from_estimate(float inharmonicity, float deviation);

/* How measurements of ln B scatter: Student's t with three degrees of freedom, whose tails forgive.
 */
static inline float rs_stiffness_density(float distance, float scatter) {
  float tail = 1 + distance * distance / (3 * scatter * scatter);
  return 0.3676F / (scatter * tail * tail);
}

/* How much likelier the sound is if ln B is `log_b`, give or take `scatter`, than if it is any. */
float rs_stiffness_likelihood(const RsStiffness *self, float log_b, float scatter);
