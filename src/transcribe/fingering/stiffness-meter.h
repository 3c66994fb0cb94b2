/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures a note's inharmonicity B from its partials, among those of other notes.
 *
 * Each spectral peak votes for every pair of B and tuning that would put a partial there, by the
 * log odds that it is no coincidence. The votes give a likelihood for each B, so a note with few
 * partials still tells what it can, and a least-squares fit makes the best B exact. */
#pragma once

#include "dsp/signal.h"

#define RS_STIFFNESS_STEPS 52

/* A plain value. All zeros when nothing was measured. */
typedef struct {
  float inharmonicity; /* 0 unless one value stands out clearly */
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

typedef struct {
  int pitch;
  double reference_hz;
  double start_seconds; /* the note's onset, or the last onset of its strum */
  double end_seconds;
  const int *other_pitches; /* of the notes that sound with it */
  int other_count;
} RsStiffnessQuery;

/* One for each thread. */
typedef struct RsStiffnessMeter RsStiffnessMeter;

RsStiffnessMeter *rs_stiffness_meter_new(void);
void rs_stiffness_meter_free(RsStiffnessMeter *self);

/* Consecutive queries with the same times share a spectrum. Does not allocate. */
RsStiffness rs_stiffness_meter_measure(RsStiffnessMeter *self, const RsSignal *signal,
                                       const RsStiffnessQuery *query);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsStiffnessMeter, rs_stiffness_meter_free)
