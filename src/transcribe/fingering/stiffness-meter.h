/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures a note's inharmonicity B from its partials, among those of other notes.
 *
 * Each spectral peak votes for every pair of B and tuning that would put a partial there, by the
 * log odds that it is no coincidence. The votes give a likelihood for each B, so a note with few
 * partials still tells what it can, and a least-squares fit makes the best B exact. A
 * dull note that sounds alone is fitted from its few partials without a vote. */
#pragma once

#include "dsp/signal.h"
#include "transcribe/fingering/stiffness.h"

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
