/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/tempo-curves.h"

#include <math.h>

#define SLOWEST 40.0
#define TEMPO_STEP 0.01 /* as a logarithm: fine enough to hold the phase across a window */
#define TEMPO_COUNT 172 /* which reaches 220 */
#define TAPPED_STEPS 12 /* either side of a tapped tempo */
#define HOP_SECONDS 3.0 /* half a window */
#define MAX_DRIFT_STEPS 4
#define DRIFT_COST 0.5 /* a step, from one window to the next */
#define JUMP_COST 25.0
#define DISTINCT_STEPS 4
#define PRIOR_PER_WINDOW 0.05

typedef struct {
  double beats_per_second[TEMPO_COUNT];
  RsPulseTable tables[TEMPO_COUNT];
} Tempi;

typedef struct {
  const GArray *strikes;
  int tempo_count;
  const Tempi *tempi;
  float priors[TEMPO_COUNT];
  double totals[TEMPO_COUNT];
  int window_count;
  guint8 *sources; /* for each window and tempo, the tempo in the window before */
} Search;

static Tempi *make_tempi(RsPulse pulse, double slowest, int count) {
  Tempi *self = g_new(Tempi, 1);
  for (int i = 0; i < count; i++) {
    self->beats_per_second[i] = slowest * exp(i * TEMPO_STEP) / 60;
    rs_pulse_table_init(&self->tables[i], pulse, 1 / self->beats_per_second[i]);
  }
  return self;
}

static const Tempi *get_all_tempi(RsPulse pulse) {
  static Tempi *tempi[RS_PULSE_COUNT]; /* kept until the program ends */
  if (g_once_init_enter(&tempi[pulse]))
    g_once_init_leave(&tempi[pulse], make_tempi(pulse, SLOWEST, TEMPO_COUNT));
  return tempi[pulse];
}

static void score_window(Search *self, guint first, guint end) {
  for (int tempo = 0; tempo < self->tempo_count && first < end; tempo++) {
    float best = rs_pulse_table_fit(&self->tempi->tables[tempo], rs_strike_at(self->strikes, first),
                                    end - first, self->tempi->beats_per_second[tempo]);
    self->totals[tempo] += best / 2 + self->priors[tempo]; /* each strike is in two windows */
  }
}

static int best_tempo(const Search *self) {
  int best = 0;
  for (int tempo = 1; tempo < self->tempo_count; tempo++)
    if (self->totals[tempo] > self->totals[best])
      best = tempo;
  return best;
}

/* A change by a simple ratio is a change of rhythm, and the foot taps on. */
static bool is_simple_ratio(int steps) {
  static const int simple[] = {29, 41, 69, 110, 139}; /* 4:3, 3:2, 2:1, 3:1 and 4:1 */
  for (size_t i = 0; i < G_N_ELEMENTS(simple); i++)
    if (abs(abs(steps) - simple[i]) <= 2)
      return true;
  return false;
}

static void move_on(Search *self, guint8 *sources) {
  double totals[TEMPO_COUNT];
  int leader = best_tempo(self);
  for (int tempo = 0; tempo < self->tempo_count; tempo++) {
    totals[tempo] = is_simple_ratio(tempo - leader) ? -INFINITY : self->totals[leader] - JUMP_COST;
    sources[tempo] = leader;
    for (int from = MAX(tempo - MAX_DRIFT_STEPS, 0);
         from <= MIN(tempo + MAX_DRIFT_STEPS, self->tempo_count - 1); from++) {
      double total = self->totals[from] - DRIFT_COST * abs(from - tempo);
      if (total > totals[tempo]) {
        totals[tempo] = total;
        sources[tempo] = from;
      }
    }
  }
  memcpy(self->totals, totals, self->tempo_count * sizeof *totals);
}

/* Window n is centred n hops after the first strike. */
static void search(Search *self) {
  double start = rs_strike_at(self->strikes, 0)->seconds;
  guint first = 0;
  guint end = 0;
  for (int window = 0; window < self->window_count; window++) {
    while (first < self->strikes->len &&
           rs_strike_at(self->strikes, first)->seconds < start + (window - 1) * HOP_SECONDS)
      first++;
    while (end < self->strikes->len &&
           rs_strike_at(self->strikes, end)->seconds < start + (window + 1) * HOP_SECONDS)
      end++;
    move_on(self, &self->sources[window * self->tempo_count]);
    score_window(self, first, end);
  }
}

static GArray *lay_beats(const Search *self, int last_tempo) {
  g_autofree int *path = g_new0(int, self->window_count);
  for (int window = self->window_count, tempo = last_tempo; window-- > 0;) {
    path[window] = tempo;
    tempo = self->sources[window * self->tempo_count + tempo];
  }
  GArray *beats = g_array_new(FALSE, FALSE, sizeof(double));
  double start = rs_strike_at(self->strikes, 0)->seconds;
  double end = rs_strike_at(self->strikes, self->strikes->len - 1)->seconds;
  double seconds = start;
  g_array_append_val(beats, seconds);
  while (seconds <= end) {
    int window = MIN((int)lround((seconds - start) / HOP_SECONDS), self->window_count - 1);
    seconds += 1 / self->tempi->beats_per_second[path[window]];
    g_array_append_val(beats, seconds);
  }
  return beats;
}

static bool is_peak(const Search *self, int tempo) {
  for (int other = MAX(tempo - DISTINCT_STEPS, 0);
       other <= MIN(tempo + DISTINCT_STEPS, self->tempo_count - 1); other++)
    if (self->totals[other] > self->totals[tempo] ||
        (other < tempo && self->totals[other] == self->totals[tempo]))
      return false;
  return true;
}

GPtrArray *rs_tempo_curves_propose(const GArray *strikes, RsPulse pulse, double tempo, int count) {
  g_autofree Search *self = g_new0(Search, 1);
  self->strikes = strikes;
  self->tempo_count = tempo > 0 ? 2 * TAPPED_STEPS + 1 : TEMPO_COUNT;
  g_autofree Tempi *tapped =
      tempo > 0 ? make_tempi(pulse, tempo * exp(-TAPPED_STEPS * TEMPO_STEP), self->tempo_count)
                : NULL;
  self->tempi = tapped ? tapped : get_all_tempi(pulse);
  for (int i = 0; !tapped && i < self->tempo_count; i++)
    self->priors[i] = (float)(PRIOR_PER_WINDOW *
                              rs_pulse_tempo_prior(pulse, 60 * self->tempi->beats_per_second[i]));
  double seconds =
      rs_strike_at(strikes, strikes->len - 1)->seconds - rs_strike_at(strikes, 0)->seconds;
  self->window_count = (int)(seconds / HOP_SECONDS) + 1;
  self->sources = g_new0(guint8, (gsize)self->window_count * self->tempo_count);
  search(self);

  bool peaks[TEMPO_COUNT] = {false};
  for (int i = 0; i < self->tempo_count; i++)
    peaks[i] = is_peak(self, i);
  for (int i = 0; i < self->tempo_count; i++)
    self->totals[i] = peaks[i] ? self->totals[i] : -INFINITY;
  GPtrArray *curves = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  for (int best = best_tempo(self); count-- > 0 && isfinite(self->totals[best]);
       best = best_tempo(self)) {
    g_ptr_array_add(curves, lay_beats(self, best));
    self->totals[best] = -INFINITY;
  }
  g_free(self->sources);
  return curves;
}
