/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures a note's inharmonicity B from its partials, and says how exactly.
 *
 * The partials of a note that sounds alone are followed up the spectrum (partial-series.h). Among
 * other notes, or where that fails, they are found by a vote (partial-votes.h). */
#pragma once

#include "dsp/signal.h"
#include "transcribe/timbre/stiffness-cues.h"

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

/* For training: the cues to a note that sounds alone, and the fit of its partials. False if it is
 * too short, or has no partial at all. */
bool rs_stiffness_meter_describe(RsStiffnessMeter *self, const RsSignal *signal,
                                 const RsStiffnessQuery *query, RsStiffnessCues *cues,
                                 RsPartialCurve *curve);

/* Whether the query's pitch sounds at its time, and next to nothing else. */
bool rs_stiffness_meter_hears_only(RsStiffnessMeter *self, const RsSignal *signal,
                                   const RsStiffnessQuery *query);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsStiffnessMeter, rs_stiffness_meter_free)
