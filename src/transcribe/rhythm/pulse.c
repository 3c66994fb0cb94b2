/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/pulse.h"

#include "dsp/vectors.h"

#include <math.h>

/* The spread of a player's timing. It is the same at every tempo, or faster ones would be favoured.
 */
#define SPREAD_SECONDS 0.026
/* The share of notes that are on no slot: graces, runs and wrongly heard ones. */
#define STRAYS 0.04
/* Half and double a tempo fit the same onsets, so this is what tells them apart. */
#define TEMPO_SPREAD_OCTAVES 0.25

static const struct {
  int slot_count;
  double phases[RS_PULSE_MAX_SLOTS + 1];
  double shares[RS_PULSE_MAX_SLOTS];
  double usual_tempo;
  double prior; /* most guitar music is straight */
} pulses[RS_PULSE_COUNT] = {
    [RS_PULSE_STRAIGHT] = {4, {0, 0.25, 0.5, 0.75, 1}, {0.45, 0.09, 0.35, 0.11}, 112, 0},
    [RS_PULSE_FUNK] = {4, {0, 0.305, 0.5, 0.805, 1}, {0.35, 0.15, 0.28, 0.22}, 98, -2.5},
    [RS_PULSE_SWUNG] = {3, {0, 0.33, 0.65, 1}, {0.58, 0.06, 0.36}, 120, -1.5},
    [RS_PULSE_TRIPLE] = {6,
                         {0, 1 / 6.0, 2 / 6.0, 3 / 6.0, 4 / 6.0, 5 / 6.0, 1},
                         {0.37, 0.02, 0.24, 0.04, 0.29, 0.04},
                         78,
                         -2.5},
};

int rs_pulse_slot_count(RsPulse pulse) {
  return pulses[pulse].slot_count;
}

double rs_pulse_slot_phase(RsPulse pulse, int slot) {
  return pulses[pulse].phases[slot];
}

double rs_pulse_slot_share(RsPulse pulse, int slot) {
  return pulses[pulse].shares[slot];
}

RsPulseFit rs_pulse_fit(RsPulse pulse, double beat_seconds, double phase) {
  double spread = SPREAD_SECONDS / beat_seconds; /* in beats */
  int before = 0;
  while (before + 1 < pulses[pulse].slot_count && pulses[pulse].phases[before + 1] <= phase)
    before++;
  double densities[2];
  double late = 0;
  for (int i = 0; i < 2; i++) {
    double distance = phase - pulses[pulse].phases[before + i];
    densities[i] = (1 - STRAYS) * pulses[pulse].shares[(before + i) % pulses[pulse].slot_count] *
                   expf((float)(-distance * distance / (2 * spread * spread))) /
                   (spread * sqrt(2 * G_PI));
    late += densities[i] * distance;
  }
  double on_slots = densities[0] + densities[1];
  return (RsPulseFit){logf((float)(on_slots + STRAYS)), before + (densities[1] > densities[0]),
                      on_slots > 0 ? late / on_slots * beat_seconds : 0,
                      on_slots / (on_slots + STRAYS) /
                          (spread * spread * beat_seconds * beat_seconds)};
}

void rs_pulse_table_init(RsPulseTable *self, RsPulse pulse, double beat_seconds) {
  for (int i = 0; i < RS_PULSE_PHASES; i++)
    self->scores[i] = self->scores[i + RS_PULSE_PHASES] =
        (float)rs_pulse_fit(pulse, beat_seconds, (double)i / RS_PULSE_PHASES).score;
}

RS_VECTORISED float rs_pulse_table_fit(const RsPulseTable *self, const RsStrike *strikes,
                                       guint count, double beats_per_second) {
  enum { VECTORS = RS_PULSE_PHASES / RS_WIDE_LANES };
  RsWideLanes totals[VECTORS] = {0};
  for (guint i = 0; i < count; i++) {
    const RsWideLanes *scores = (const RsWideLanes *)rs_pulse_table_at(
        self, (strikes[i].seconds - strikes->seconds) * beats_per_second);
#pragma GCC unroll 6 /* so that the totals stay in registers */
    for (int v = 0; v < VECTORS; v++)
      totals[v] += scores[v];
  }
  RsLanes low = {-INFINITY, -INFINITY, -INFINITY, -INFINITY}, high = low;
#pragma GCC unroll 6
  for (int v = 0; v < VECTORS; v++) {
    low = rs_lanes_max(low, __builtin_shufflevector(totals[v], totals[v], 0, 1, 2, 3));
    high = rs_lanes_max(high, __builtin_shufflevector(totals[v], totals[v], 4, 5, 6, 7));
  }
  return rs_lanes_greatest(rs_lanes_max(low, high));
}

double rs_pulse_tempo_prior(RsPulse pulse, double tempo) {
  double spreads = log2(tempo / pulses[pulse].usual_tempo) / TEMPO_SPREAD_OCTAVES;
  return pulses[pulse].prior - spreads * spreads / 2;
}
