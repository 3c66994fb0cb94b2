/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where in a beat notes tend to fall. The parts of the beat finder judge a grid by how much more
 * likely it makes the onsets than chance does; scores are natural logarithms of that ratio. */
#pragma once

#include "music/strikes.h"

#define RS_PULSE_MAX_SLOTS 6
#define RS_PULSE_PHASES 48

typedef enum {
  RS_PULSE_STRAIGHT,
  RS_PULSE_FUNK,  /* swung sixteenths */
  RS_PULSE_SWUNG, /* swung eighths */
  RS_PULSE_TRIPLE,
  RS_PULSE_COUNT,
} RsPulse;

/* How one onset sits in its beat. */
typedef struct {
  double score;
  int slot;            /* the likeliest; the pulse's slot count stands for the next beat */
  double late_seconds; /* after the slots that it may belong to */
  double certainty;    /* of that, as one over its variance */
} RsPulseFit;

/* The score of an onset at each phase of a beat, twice over so that it can be read from any shift.
 */
typedef struct {
  float scores[2 * RS_PULSE_PHASES];
} RsPulseTable;

/* Any pulse suits a metre of all zeros. */
static inline bool rs_pulse_suits(RsPulse pulse, RsMeter meter) {
  return meter.numerator == 0 || rs_meter_is_compound(meter) == (pulse == RS_PULSE_TRIPLE);
}

int rs_pulse_slot_count(RsPulse pulse);

/* A slot's place in the beat from 0 to 1, and the share of notes that it usually has. */
double rs_pulse_slot_phase(RsPulse pulse, int slot);
double rs_pulse_slot_share(RsPulse pulse, int slot);

/* `phase` is from 0 to 1. */
RsPulseFit rs_pulse_fit(RsPulse pulse, double beat_seconds, double phase);

void rs_pulse_table_init(RsPulseTable *self, RsPulse pulse, double beat_seconds);

/* An onset's scores, where index n has the onset n phases later in its beat. `position` is in
 * beats, and not negative. */
static inline const float *rs_pulse_table_at(const RsPulseTable *self, double position) {
  return self->scores + (guint32)(gint64)(position * RS_PULSE_PHASES + 0.5) % RS_PULSE_PHASES;
}

/* Adds those scores to each of `totals`. */
static inline void rs_pulse_table_add(const RsPulseTable *self, double position,
                                      float *restrict totals) {
  const float *restrict scores = rs_pulse_table_at(self, position);
  for (int i = 0; i < RS_PULSE_PHASES; i++)
    totals[i] += scores[i];
}

/* The total score of some strikes at a steady tempo, in the phase that suits them best. */
float rs_pulse_table_fit(const RsPulseTable *self, const RsStrike *strikes, guint count,
                         double beats_per_second);

/* How likely players are to choose a tempo for a pulse, as a score. */
double rs_pulse_tempo_prior(RsPulse pulse, double tempo);

static inline const RsStrike *rs_strike_at(const GArray *strikes, guint index) {
  return &g_array_index(strikes, RsStrike, index);
}
