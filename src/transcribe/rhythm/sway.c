/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/sway.h"

#include <math.h>

#define SLOTS 4
#define SLOWEST 48.0
#define TEMPO_STEP 0.03 /* as a logarithm */
#define TEMPO_COUNT 46  /* which reaches 185 */
#define MAX_STEPS 5     /* from one strike to the next */
#define SWAY 0.1        /* how far the tempo wanders in a second, as a share */
#define SPREAD_SECONDS 0.022
#define SPREAD_SHARE 0.03 /* of the time between two strikes */
#define STRAY_COST 4.0    /* of a strike that is on no sixteenth */
#define PRIOR_PER_SECOND 0.15

typedef struct {
  guint8 slot;
  guint8 tempo;
} State;

typedef struct {
  double totals[SLOTS][TEMPO_COUNT];
  double slot_seconds[TEMPO_COUNT];
  double priors[TEMPO_COUNT];
  double densities[SLOTS][TEMPO_COUNT];
} Search;

/* The number of sixteenths nearest to `wanted` that leads from one slot to another. */
static int count_between(int from, int to, double wanted) {
  int least = (to - from + SLOTS) % SLOTS;
  return least + SLOTS * (int)MAX((wanted - least) / SLOTS + 0.5, 0);
}

static void let_tempo_wander(Search *self, double seconds, guint8 sources[SLOTS][TEMPO_COUNT]) {
  double cost = TEMPO_STEP * TEMPO_STEP / (2 * SWAY * SWAY * fmax(seconds, 0.05));
  for (int slot = 0; slot < SLOTS; slot++) {
    double before[TEMPO_COUNT];
    memcpy(before, self->totals[slot], sizeof before);
    for (int tempo = 0; tempo < TEMPO_COUNT; tempo++) {
      sources[slot][tempo] = tempo;
      for (int from = MAX(tempo - MAX_STEPS, 0); from <= MIN(tempo + MAX_STEPS, TEMPO_COUNT - 1);
           from++) {
        double total = before[from] - cost * (from - tempo) * (from - tempo);
        if (total > self->totals[slot][tempo]) {
          self->totals[slot][tempo] = total;
          sources[slot][tempo] = from;
        }
      }
    }
  }
}

static void take_strike(Search *self, double seconds, State sources[SLOTS][TEMPO_COUNT]) {
  guint8 tempi[SLOTS][TEMPO_COUNT];
  let_tempo_wander(self, seconds, tempi);
  double spread = hypot(SPREAD_SECONDS, SPREAD_SHARE * seconds);
  for (int tempo = 0; tempo < TEMPO_COUNT; tempo++) {
    double wanted = seconds / self->slot_seconds[tempo];
    double totals[SLOTS];
    for (int to = 0; to < SLOTS; to++) {
      totals[to] = -INFINITY;
      for (int from = 0; from < SLOTS; from++) {
        int count = count_between(from, to, wanted);
        double miss = (wanted - count) * self->slot_seconds[tempo] / spread;
        double fit = self->densities[to][tempo] - miss * miss / 2;
        double total =
            self->totals[from][tempo] +
            (count > 0 ? MAX(fit, -STRAY_COST - fabs(wanted - count)) : -STRAY_COST - wanted);
        if (total > totals[to]) {
          totals[to] = total;
          sources[to][tempo] = (State){from, tempi[from][tempo]};
        }
      }
    }
    for (int to = 0; to < SLOTS; to++)
      self->totals[to][tempo] = totals[to] + seconds * self->priors[tempo];
  }
}

static void search_init(Search *self) {
  for (int tempo = 0; tempo < TEMPO_COUNT; tempo++) {
    double per_minute = SLOWEST * exp(tempo * TEMPO_STEP);
    self->slot_seconds[tempo] = 60 / per_minute / SLOTS;
    self->priors[tempo] = PRIOR_PER_SECOND * rs_pulse_tempo_prior(RS_PULSE_STRAIGHT, per_minute);
    for (int slot = 0; slot < SLOTS; slot++) {
      self->densities[slot][tempo] = log(rs_pulse_slot_share(RS_PULSE_STRAIGHT, slot) * 60 /
                                         per_minute / (SPREAD_SECONDS * sqrt(2 * G_PI)));
      self->totals[slot][tempo] = log(rs_pulse_slot_share(RS_PULSE_STRAIGHT, slot));
    }
  }
}

static State best_state(const Search *self) {
  State best = {0};
  for (int slot = 0; slot < SLOTS; slot++)
    for (int tempo = 0; tempo < TEMPO_COUNT; tempo++)
      if (self->totals[slot][tempo] > self->totals[best.slot][best.tempo])
        best = (State){slot, tempo};
  return best;
}

static GArray *lay_beats(const Search *self, const GArray *strikes, const State *path) {
  GArray *beats = g_array_new(FALSE, FALSE, sizeof(double));
  double seconds = rs_strike_at(strikes, 0)->seconds;
  double first = seconds - (SLOTS + path[0].slot) * self->slot_seconds[path[0].tempo];
  double second = first + SLOTS * self->slot_seconds[path[0].tempo];
  g_array_append_val(beats, first);
  g_array_append_val(beats, second);
  for (guint i = 1; i < strikes->len; i++) {
    double gap = rs_strike_at(strikes, i)->seconds - seconds;
    int count =
        count_between(path[i - 1].slot, path[i].slot, gap / self->slot_seconds[path[i].tempo]);
    for (int step = SLOTS - path[i - 1].slot; step <= count; step += SLOTS) {
      double beat = seconds + gap * step / count;
      if (beat > g_array_index(beats, double, beats->len - 1) + 60 / RS_MAX_TEMPO)
        g_array_append_val(beats, beat);
    }
    seconds += gap;
  }
  return beats;
}

GArray *rs_sway_follow(const GArray *strikes) {
  typedef State Sources[SLOTS][TEMPO_COUNT];
  g_autofree Sources *sources = g_new0(Sources, strikes->len);
  Search search;
  search_init(&search);
  for (guint i = 1; i < strikes->len; i++)
    take_strike(&search, rs_strike_at(strikes, i)->seconds - rs_strike_at(strikes, i - 1)->seconds,
                sources[i]);
  g_autofree State *path = g_new0(State, strikes->len);
  State state = best_state(&search);
  for (guint i = strikes->len; i-- > 0;) {
    path[i] = state;
    state = sources[i][state.slot][state.tempo];
  }
  return lay_beats(&search, strikes, path);
}
