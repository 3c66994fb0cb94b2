/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/beat-tracker.h"

#include <math.h>

#define MAX_SLIP 2    /* phases from one beat to the next */
#define SLIP_COST 1.2 /* for each */
#define ROUNDS 2      /* of choosing slots and moving the beats to them */

/* How the length of a beat wanders, as a share over a second: with a click, in good time, loosely,
 * and swaying. */
static const struct {
  double share;
  double prior;
} drifts[] = {{0.00005, 0}, {0.003, -1}, {0.012, -2}, {0.07, -3}};
#define LOOSE_DRIFT 2
#define SWAYING_DRIFT 3
/* The same where the player has changed the tempo outright. */
#define BREAK_DRIFT 0.1
#define OUTRIGHT_CHANGE 0.1
/* Beats this close to a straight line are put on it. */
#define EVEN_SECONDS 0.008

static double *times_of(const GArray *beats) {
  return (double *)(void *)beats->data;
}

static double phase_at(const GArray *beats, double seconds, guint *beat) {
  const double *times = times_of(beats);
  while (*beat + 2 < beats->len && times[*beat + 1] <= seconds)
    ++*beat;
  return (seconds - times[*beat]) / (times[*beat + 1] - times[*beat]);
}

RsPulseFit rs_beat_tracker_fit(const GArray *beats, RsPulse pulse, double seconds, guint *beat) {
  double phase = phase_at(beats, seconds, beat);
  return rs_pulse_fit(pulse, times_of(beats)[*beat + 1] - times_of(beats)[*beat],
                      CLAMP(phase, 0, 1));
}

/* Adds beats at either end until the strikes are inside them with one to spare. */
static void cover(GArray *beats, const GArray *strikes, bool at_start) {
  while (at_start && times_of(beats)[1] > rs_strike_at(strikes, 0)->seconds) {
    double earlier = 2 * times_of(beats)[0] - times_of(beats)[1];
    g_array_prepend_val(beats, earlier);
  }
  while (times_of(beats)[beats->len - 2] < rs_strike_at(strikes, strikes->len - 1)->seconds) {
    double later = 2 * times_of(beats)[beats->len - 1] - times_of(beats)[beats->len - 2];
    g_array_append_val(beats, later);
  }
}

static int best_phase(const float *totals) {
  int best = 0;
  for (int i = 1; i < RS_PULSE_PHASES; i++)
    if (totals[i] > totals[best])
      best = i;
  return best;
}

/* One Viterbi step. `slips` receives the change of phase by which each is best reached. */
static void slip(float *totals, gint8 *slips) {
  float before[RS_PULSE_PHASES + 2 * MAX_SLIP];
  int leader = best_phase(totals);
  for (int i = 0; i < RS_PULSE_PHASES + 2 * MAX_SLIP; i++)
    before[i] = totals[(i + RS_PULSE_PHASES - MAX_SLIP) % RS_PULSE_PHASES] - totals[leader];
  for (int i = 0; i < RS_PULSE_PHASES; i++) {
    totals[i] = -INFINITY;
    slips[i] = 0;
    for (int by = -MAX_SLIP; by <= MAX_SLIP; by++) {
      float total = before[i + MAX_SLIP - by] - (float)SLIP_COST * (float)abs(by);
      if (total > totals[i]) {
        totals[i] = total;
        slips[i] = (gint8)by;
      }
    }
  }
}

/* Returns how far ahead of each given beat the count of true beats is, in phases. */
static int *find_leads(const GArray *beats, const GArray *strikes, RsPulse pulse) {
  const double *times = times_of(beats);
  g_autofree gint8 *slips = g_new(gint8, (gsize)beats->len * RS_PULSE_PHASES);
  float totals[RS_PULSE_PHASES] = {0};
  RsPulseTable table;
  rs_pulse_table_init(&table, pulse, (times[beats->len - 1] - times[0]) / (beats->len - 1));
  for (guint beat = 0, next = 0; beat < beats->len; beat++) {
    double end = beat + 1 < beats->len ? times[beat + 1] : times[beat];
    slip(totals, &slips[beat * RS_PULSE_PHASES]);
    for (; next < strikes->len && rs_strike_at(strikes, next)->seconds < end; next++)
      rs_pulse_table_add(&table,
                         (rs_strike_at(strikes, next)->seconds - times[beat]) / (end - times[beat]),
                         totals);
  }
  int *leads = g_new0(int, beats->len);
  int lead = best_phase(totals);
  for (guint beat = beats->len; beat-- > 0;) {
    leads[beat] = lead;
    lead -= slips[beat * RS_PULSE_PHASES +
                  (lead % RS_PULSE_PHASES + RS_PULSE_PHASES) % RS_PULSE_PHASES];
  }
  return leads;
}

void rs_beat_tracker_lock(GArray *beats, const GArray *strikes, RsPulse pulse) {
  cover(beats, strikes, true);
  g_autoptr(GArray) given = g_array_copy(beats);
  g_autofree int *leads = find_leads(given, strikes, pulse);
  const double *times = times_of(given);
  g_array_set_size(beats, 0);
  for (guint i = 0; i + 1 < given->len; i++) {
    int from = (int)i * RS_PULSE_PHASES + leads[i];
    int to = (int)(i + 1) * RS_PULSE_PHASES + leads[i + 1];
    for (int at = (int)ceil((double)from / RS_PULSE_PHASES) * RS_PULSE_PHASES; at < to;
         at += RS_PULSE_PHASES) {
      double seconds = times[i] + (times[i + 1] - times[i]) * (at - from) / (to - from);
      g_array_append_val(beats, seconds);
    }
  }
  if (beats->len < 2)
    g_array_append_vals(g_array_set_size(beats, 0), times, given->len);
  cover(beats, strikes, true);
}

/* One beat's row in the least-squares problem, whose matrix has five bands. */
typedef struct {
  double stiffness; /* against a change of length between the beats either side */
  double diagonal;
  double next;       /* the entry one to the right, and then that of its factor */
  double after_next; /* two to the right */
  double pull;       /* the right-hand side, and then the move */
} Row;

static void set_stiffness(Row *rows, const GArray *beats, double drift) {
  const double *times = times_of(beats);
  for (guint i = 1; i + 1 < beats->len; i++) {
    double length = times[i + 1] - times[i];
    bool broken = fabs(length - (times[i] - times[i - 1])) > OUTRIGHT_CHANGE * length;
    double spread = (broken && drift > drifts[0].share ? BREAK_DRIFT : drift) * length;
    rows[i].stiffness = 1 / (spread * spread * length);
  }
}

/* Gathers the strikes' pull on their beats, and returns their score. */
static double observe(Row *rows, const GArray *beats, const GArray *strikes, RsPulse pulse) {
  for (guint i = 0; i < beats->len; i++)
    rows[i] = (Row){rows[i].stiffness, 1e-6};
  double score = 0;
  for (guint i = 0, beat = 0; i < strikes->len; i++) {
    RsPulseFit fit = rs_beat_tracker_fit(beats, pulse, rs_strike_at(strikes, i)->seconds, &beat);
    double phase = rs_pulse_slot_phase(pulse, fit.slot);
    score += fit.score;
    rows[beat].diagonal += fit.certainty * (1 - phase) * (1 - phase);
    rows[beat].next += fit.certainty * (1 - phase) * phase;
    rows[beat + 1].diagonal += fit.certainty * phase * phase;
    rows[beat].pull += fit.certainty * (1 - phase) * fit.late_seconds;
    rows[beat + 1].pull += fit.certainty * phase * fit.late_seconds;
  }
  return score;
}

/* Adds the pull towards even beats, and returns the score of their unevenness. */
static double stiffen(Row *rows, const GArray *beats) {
  const double *times = times_of(beats);
  double score = 0;
  for (guint i = 1; i + 1 < beats->len; i++) {
    double stiffness = rows[i].stiffness;
    double bend = times[i - 1] - 2 * times[i] + times[i + 1];
    score += (logf((float)stiffness) - stiffness * bend * bend) / 2;
    rows[i - 1].diagonal += stiffness;
    rows[i].diagonal += 4 * stiffness;
    rows[i + 1].diagonal += stiffness;
    rows[i - 1].next -= 2 * stiffness;
    rows[i].next -= 2 * stiffness;
    rows[i - 1].after_next += stiffness;
    rows[i - 1].pull -= stiffness * bend;
    rows[i].pull += 2 * stiffness * bend;
    rows[i + 1].pull -= stiffness * bend;
  }
  return score;
}

/* Solves by LDLᵀ. Returns minus half the log determinant: the price of the freedom to drift. */
static double solve(Row *rows, guint count) {
  double score = 0;
  for (guint i = 0; i < count; i++) {
    Row *row = &rows[i];
    row->diagonal = MAX(row->diagonal, 1e-6);
    double next = row->next / row->diagonal;
    double after_next = row->after_next / row->diagonal;
    row[1].diagonal -= next * row->next;
    row[1].next -= next * row->after_next;
    row[1].pull -= next * row->pull;
    row[2].diagonal -= after_next * row->after_next;
    row[2].pull -= after_next * row->pull;
    *row = (Row){row->stiffness, row->diagonal, next, after_next, row->pull / row->diagonal};
    score -= logf((float)row->diagonal) / 2;
  }
  for (guint i = count; i-- > 0;)
    rows[i].pull -= rows[i].next * rows[i + 1].pull + rows[i].after_next * rows[i + 2].pull;
  return score;
}

/* False, with the beats spoilt, when the moves would not leave them in order. */
static bool move(GArray *beats, const Row *rows) {
  double *times = times_of(beats);
  for (guint i = 0; i < beats->len; i++) {
    times[i] += rows[i].pull;
    if (i > 0 && !(times[i] - times[i - 1] > 30 / RS_MAX_TEMPO))
      return false;
  }
  return true;
}

/* The beats before `first_free` stay. Returns the log evidence, or minus infinity on failure. */
static double fit_curve(GArray *beats, guint first_free, const GArray *strikes, RsPulse pulse,
                        double drift) {
  g_autofree Row *rows =
      g_new0(Row, beats->len + 2); /* two spare, so that solve() needs no edge cases */
  set_stiffness(rows, beats, drift);
  for (int round = 0;; round++) {
    double score = observe(rows, beats, strikes, pulse);
    score += stiffen(rows, beats);
    for (guint i = 0; i < first_free; i++)
      rows[i] = (Row){rows[i].stiffness, 1};
    score += solve(rows, beats->len);
    if (!move(beats, rows))
      return -INFINITY;
    if (round == ROUNDS)
      return score;
  }
}

static void straighten(GArray *beats) {
  double *times = times_of(beats);
  double length = (times[beats->len - 1] - times[0]) / (beats->len - 1);
  for (guint i = 0; i < beats->len; i++)
    if (fabs(times[i] - times[0] - i * length) > EVEN_SECONDS)
      return;
  for (guint i = 0; i < beats->len; i++)
    times[i] = times[0] + i * length;
}

double rs_beat_tracker_smooth(GArray *beats, const GArray *strikes, RsPulse pulse, bool sways) {
  cover(beats, strikes, true);
  g_autoptr(GArray) trial = g_array_copy(beats);
  double best = -INFINITY;
  for (int i = sways ? SWAYING_DRIFT : LOOSE_DRIFT; i >= 0; i--) {
    double score = fit_curve(trial, 0, strikes, pulse, drifts[i].share) + drifts[i].prior;
    if (!isfinite(score))
      break;
    if (score > best)
      memcpy(beats->data, trial->data, beats->len * sizeof(double));
    best = MAX(best, score);
  }
  straighten(beats);
  cover(beats, strikes, true);
  return best;
}

double rs_beat_tracker_hold(GArray *beats, const GArray *strikes, RsPulse pulse,
                            double beat_seconds) {
  double start = rs_strike_at(strikes, 0)->seconds;
  RsPulseTable table;
  rs_pulse_table_init(&table, pulse, beat_seconds);
  float totals[RS_PULSE_PHASES] = {0};
  for (guint i = 0; i < strikes->len; i++)
    rs_pulse_table_add(&table, (rs_strike_at(strikes, i)->seconds - start) / beat_seconds, totals);
  start -= (1 + (double)best_phase(totals) / RS_PULSE_PHASES) * beat_seconds;

  double late = 0;
  double certainty = 1e-6;
  for (guint i = 0; i < strikes->len; i++) {
    RsPulseFit fit = rs_pulse_fit(
        pulse, beat_seconds, fmod((rs_strike_at(strikes, i)->seconds - start) / beat_seconds, 1));
    late += fit.certainty * fit.late_seconds;
    certainty += fit.certainty;
  }
  const double first[] = {start + late / certainty, start + late / certainty + beat_seconds};
  g_array_append_vals(g_array_set_size(beats, 0), first, 2);
  cover(beats, strikes, true);
  return totals[best_phase(totals)];
}

double rs_beat_tracker_extend(GArray *beats, guint first_free, const GArray *strikes,
                              RsPulse pulse) {
  cover(beats, strikes, false);
  return fit_curve(beats, first_free, strikes, pulse, drifts[LOOSE_DRIFT].share);
}
