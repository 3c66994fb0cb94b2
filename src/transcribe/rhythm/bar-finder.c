/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/bar-finder.h"

#include "transcribe/rhythm/beat-tracker.h"

#include <math.h>

#define MAX_BAR_SLOTS (16 * RS_PULSE_MAX_SLOTS)
/* The weights were chosen on labelled performances and made-up pieces, with tools/rhythm. */

/* How many strikes it takes for a take's own rhythm to outweigh the pulse's usual one. */
#define BEAT_HABIT 6.0
#define BAR_HABIT 40.0
#define PATTERN_WEIGHT 0.2
#define HALF_BAR_SHARE 0.4 /* of a downbeat's accent, on beat 3 of 4 */
#define ON_BEAT_SCORE 0.15 /* for each strike */
#define BEAT_ACCENT_WEIGHT 1.5
#define BAR_ACCENT_WEIGHT 2.0
#define FIGURE_WEIGHT 0.3
#define FEW_ACCENTS 8.0     /* too few to be trusted */
#define OPENS_BAR_SCORE 3.0 /* most playing starts on a downbeat */
#define OPENS_BEAT_SCORE 1.0
#define COUNTS_ON_SCORE 4.0 /* for bars that run on through a pause */

/* A triple pulse is a compound metre only if the middle of its beats is played this often. */
#define COMPOUND_SHARE 0.1

typedef struct {
  const RsBarEvidence *evidence;
  const GArray *beats;
  RsPulse pulse;
  int per_beat; /* slots */
  int *slots;   /* each strike's, from the first beat */
} Finder;

typedef struct {
  int count;
  double beat;
  double bar;
} Tally;

/* The strikes between two pauses, counted in one metre. */
typedef struct {
  guint first;
  guint end;
  int downbeat; /* the slot of one, within the first bar's worth */
  double score;
} Passage;

static double seconds_at(const Finder *self, double slot) {
  RsBeatGrid grid = {.beat_seconds = (GArray *)self->beats};
  return rs_beat_grid_seconds_at(&grid, slot / self->per_beat);
}

/* Plain lgamma() writes to a global, and takes are analysed on several threads. */
static double log_gamma(double value) {
  int sign = 0;
  return lgamma_r(value, &sign);
}

/* How much likelier the slots are as a pattern that repeats with the bar than as the pulse's usual
 * ones: a Dirichlet-multinomial for the beat, and another for the bar that leans on it. */
static double pattern_score(const Finder *self, const Tally *tallies, int beats_per_bar) {
  double score = 0;
  int total = 0;
  for (int slot = 0; slot < self->per_beat; slot++) {
    int count = 0;
    double habit = BAR_HABIT * rs_pulse_slot_share(self->pulse, slot);
    double in_bar = 0;
    for (int beat = 0; beat < beats_per_bar; beat++) {
      count += tallies[beat * self->per_beat + slot].count;
      in_bar += log_gamma(tallies[beat * self->per_beat + slot].count + habit / beats_per_bar) -
                log_gamma(habit / beats_per_bar);
    }
    score += PATTERN_WEIGHT *
             (in_bar - log_gamma(count + habit) + log_gamma(habit) + count * log(beats_per_bar));
    habit = BEAT_HABIT * rs_pulse_slot_share(self->pulse, slot);
    score += (log_gamma(count + habit) - log_gamma(habit) -
              count * log(rs_pulse_slot_share(self->pulse, slot)));
    total += count;
  }
  return score - (log_gamma(total + BEAT_HABIT) - log_gamma(BEAT_HABIT));
}

/* How clearly a sum of accents over some strikes stands out from chance, with its sign. */
static double contrast(double sum, double count) {
  return sum * fabs(sum) / (count + FEW_ACCENTS);
}

static double accent_score(const Finder *self, const Tally *tallies, int beats_per_bar,
                           int downbeat, int total) {
  Tally on_beats = {0};
  double bar_sum = 0;
  double bar_count = 0;
  for (int beat = 0; beat < beats_per_bar; beat++) {
    const Tally *tally =
        &tallies[(downbeat + beat * self->per_beat) % (beats_per_bar * self->per_beat)];
    bool halfway = beats_per_bar >= 4 && 2 * beat == beats_per_bar;
    double weight = beat == 0 ? 1 : halfway ? HALF_BAR_SHARE : 0;
    on_beats.count += tally->count;
    on_beats.beat += tally->beat;
    bar_sum += weight * tally->bar;
    bar_count += weight * weight * tally->count;
  }
  return BEAT_ACCENT_WEIGHT *
             contrast(on_beats.beat, on_beats.count * (1 - (double)on_beats.count / total)) +
         BAR_ACCENT_WEIGHT * contrast(bar_sum, bar_count) +
         ON_BEAT_SCORE * (on_beats.count - total * rs_pulse_slot_share(self->pulse, 0));
}

/* How clearly the pitch rises and falls as it did a bar before, as in a waltz's bass and chords. */
static double figure_score(const Finder *self, const Passage *passage, int bar) {
  const RsAccent *accents = self->evidence->accents;
  double sum = 0;
  int pairs = 0;
  for (guint i = passage->first, before = i; i < passage->end; i++) {
    while (before < i && self->slots[before] < self->slots[i] - bar)
      before++;
    if (self->slots[before] == self->slots[i] - bar) {
      sum += accents[before].depth * accents[i].depth;
      pairs++;
    }
  }
  return FIGURE_WEIGHT * contrast(sum, pairs);
}

static double opening_score(const Finder *self, const Passage *passage, const Passage *before,
                            int bar, int downbeat) {
  int into_bar = (self->slots[passage->first] + bar - downbeat) % bar;
  double score = into_bar == 0                    ? OPENS_BAR_SCORE
                 : into_bar % self->per_beat == 0 ? OPENS_BEAT_SCORE
                                                  : 0;
  if (before)
    return score + (downbeat == before->downbeat ? COUNTS_ON_SCORE : 0);
  double bar_seconds = seconds_at(self, downbeat + bar) - seconds_at(self, downbeat);
  bool at_zero = fabs(remainder(seconds_at(self, downbeat), bar_seconds)) < RS_NEAR_ZERO_SECONDS;
  return score + (at_zero ? self->evidence->zero_score : 0);
}

static Passage count_passage(const Finder *self, const Passage *before, int beats_per_bar) {
  const GArray *strikes = self->evidence->strikes;
  int bar = beats_per_bar * self->per_beat;
  Passage passage = {before ? before->end : 0, .score = -INFINITY};
  Tally tallies[MAX_BAR_SLOTS] = {{0}};
  passage.end = passage.first;
  do {
    Tally *tally = &tallies[self->slots[passage.end] % bar];
    tally->count++;
    tally->beat += self->evidence->accents[passage.end].beat;
    tally->bar += self->evidence->accents[passage.end].bar;
  } while (++passage.end < strikes->len && !rs_strike_follows_pause(strikes, passage.end));

  int eighth = self->pulse == RS_PULSE_SWUNG ? self->per_beat : 2;
  for (int downbeat = 0; downbeat < bar; downbeat += eighth) {
    double score =
        accent_score(self, tallies, beats_per_bar, downbeat, (int)(passage.end - passage.first)) +
        opening_score(self, &passage, before, bar, downbeat);
    if (score > passage.score) {
      passage.score = score;
      passage.downbeat = downbeat;
    }
  }
  passage.score += pattern_score(self, tallies, beats_per_bar) + figure_score(self, &passage, bar);
  return passage;
}

/* Appends the passages, and returns the sum of their scores. */
static double count_bars(const Finder *self, int beats_per_bar, GArray *passages) {
  double score = 0;
  for (const Passage *last = NULL; !last || last->end < self->evidence->strikes->len;) {
    Passage passage = count_passage(self, last, beats_per_bar);
    score += passage.score;
    last = &g_array_index(g_array_append_val(passages, passage), Passage, passages->len - 1);
  }
  return score;
}

static int floor_divide(int value, int by) {
  return (value - ((value % by) + by) % by) / by;
}

/* Fills a pause with beats near its neighbours' length, so that the next is `beat` of its bar. */
static void bridge(RsBeatGrid *grid, double seconds, int beat) {
  GArray *beats = grid->beat_seconds;
  while (beats->len > 2 &&
         g_array_index(beats, double, beats->len - 1) > seconds - 60 / RS_MAX_TEMPO)
    g_array_set_size(beats, beats->len - 1);
  int per_bar = rs_meter_beats_per_bar(grid->meter);
  double last = g_array_index(beats, double, beats->len - 1);
  double wanted = (seconds - last) / (last - g_array_index(beats, double, beats->len - 2));
  int count = beat - ((int)beats->len - 1 - grid->first_downbeat);
  count += per_bar * (int)lround((wanted - count) / per_bar);
  count += count < 1 ? per_bar : 0;
  for (int i = 1; i < count; i++) {
    double between = last + (seconds - last) * i / count;
    g_array_append_val(beats, between);
  }
}

static void lay_grid(const Finder *self, const GArray *passages, RsBeatGrid *grid) {
  int per_bar = rs_meter_beats_per_bar(grid->meter);
  GArray *beats = g_array_set_size(grid->beat_seconds, 0);
  for (guint i = 0; i < passages->len; i++) {
    const Passage *passage = &g_array_index(passages, Passage, i);
    int first = floor_divide(self->slots[passage->first] - passage->downbeat, self->per_beat);
    int last = floor_divide(self->slots[passage->end - 1] - passage->downbeat, self->per_beat) + 1;
    if (i == 0) {
      first = floor_divide(first, per_bar) * per_bar;
      grid->first_downbeat = 0;
    } else {
      bridge(grid, seconds_at(self, passage->downbeat + first * self->per_beat), first);
    }
    for (int beat = first; beat <= last; beat++) {
      double seconds = seconds_at(self, passage->downbeat + beat * self->per_beat);
      if (beats->len == 0 || seconds > g_array_index(beats, double, beats->len - 1))
        g_array_append_val(beats, seconds);
    }
  }
}

/* A triple pulse whose middle is seldom played is a shuffle, which is written in 4/4. */
static bool is_compound(const Finder *self) {
  guint thirds[3] = {0};
  for (guint i = 0; i < self->evidence->strikes->len; i++)
    thirds[self->slots[i] % self->per_beat / 2] += self->slots[i] % 2 == 0;
  return MIN(thirds[0], MIN(thirds[1], thirds[2])) >= COMPOUND_SHARE * self->evidence->strikes->len;
}

double rs_bar_finder_run(const RsBarEvidence *evidence, const GArray *beats, RsPulse pulse,
                         RsBeatGrid *grid) {
  g_autofree int *slots = g_new(int, evidence->strikes->len);
  Finder finder = {evidence, beats, pulse, rs_pulse_slot_count(pulse), slots};
  for (guint i = 0, beat = 0; i < evidence->strikes->len; i++) {
    int slot =
        rs_beat_tracker_fit(beats, pulse, rs_strike_at(evidence->strikes, i)->seconds, &beat).slot;
    slots[i] = (int)beat * finder.per_beat + slot;
  }
  const struct {
    RsMeter meter;
    double prior;
  } choices[2][2] = {{{{4, 4}, 0}, {{3, 4}, -3.5}}, {{{12, 8}, -1}, {{6, 8}, 0}}};
  bool compound = pulse == RS_PULSE_TRIPLE && is_compound(&finder);
  double best = -INFINITY;
  for (int i = 0; i < (evidence->meter.numerator ? 1 : 2); i++) {
    RsMeter meter = evidence->meter.numerator ? evidence->meter : choices[compound][i].meter;
    g_autoptr(GArray) passages = g_array_new(FALSE, FALSE, sizeof(Passage));
    double score =
        count_bars(&finder, rs_meter_beats_per_bar(meter), passages) + choices[compound][i].prior;
    if (score > best) {
      best = score;
      grid->meter = meter;
      lay_grid(&finder, passages, grid);
    }
  }
  return best;
}
