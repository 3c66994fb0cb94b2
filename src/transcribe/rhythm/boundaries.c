/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/boundaries.h"

#include "dsp/job.h"
#include "music/idea-edits.h"
#include "transcribe/rhythm/pulse.h"

#include <math.h>

/* A pause is a silence, or a last chord that is left to ring. */
#define PAUSE_SECONDS 0.8
#define RINGING_PAUSE_SECONDS 2.0
#define LONGEST_WAIT_SECONDS 12.0

/* Without a pause, a boundary is tested this often, and leaves at least this on either side. */
#define TEST_SECONDS 2.0
#define SHORTEST_SECONDS 5.0
/* It is then moved by up to this, to where the strikes within the second span fit best. */
#define MOVE_SECONDS 3.0
#define MOVE_SPAN_SECONDS 7.0
#define MAX_MOVE_STRIKES 100
#define ACCENT_WEIGHT 0.7 /* ideas tend to open with an accent */

/* Fewer strikes than this between silences are stray notes, which are kept together. */
#define FEW_STRIKES 5

typedef struct {
  guint strike;
  double odds; /* logarithmic */
  bool stale;
} Candidate;

typedef struct {
  RsPlaying playing;
  bool *starts; /* for each strike, and true one after the last */
  RsJob job;
} Finder;

static double seconds_of(const GArray *strikes, guint index) {
  return rs_strike_at(strikes, index)->seconds;
}

static double wait_before(const GArray *strikes, guint index) {
  return seconds_of(strikes, index) - seconds_of(strikes, index - 1);
}

bool rs_boundary_is_pause(const GArray *strikes, guint index) {
  return rs_silence_before(strikes, index) >= PAUSE_SECONDS ||
         wait_before(strikes, index) >= RINGING_PAUSE_SECONDS;
}

static bool leaves_enough(const GArray *strikes, RsSides sides) {
  return seconds_of(strikes, sides.middle) - seconds_of(strikes, sides.first) >= SHORTEST_SECONDS &&
         seconds_of(strikes, sides.end - 1) - seconds_of(strikes, sides.middle) >= SHORTEST_SECONDS;
}

GArray *rs_boundaries_propose(const GArray *strikes, guint first, guint end, bool at_pauses) {
  GArray *proposed = g_array_new(FALSE, FALSE, sizeof(guint));
  double cell_start = -INFINITY;
  for (guint i = first + 1; i < end; i++) {
    if (rs_boundary_is_pause(strikes, i) != at_pauses ||
        !(at_pauses || leaves_enough(strikes, (RsSides){first, i, end})))
      continue;
    if (at_pauses || seconds_of(strikes, i) >= cell_start + TEST_SECONDS) {
      cell_start = seconds_of(strikes, i);
      g_array_append_val(proposed, i);
    } else if (wait_before(strikes, i) >
               wait_before(strikes, g_array_index(proposed, guint, proposed->len - 1))) {
      g_array_index(proposed, guint, proposed->len - 1) = i;
    }
  }
  return proposed;
}

/* The strikes around one, as far as the next boundaries or so many seconds. */
static RsSides sides_of(const Finder *self, guint strike, double seconds) {
  const GArray *strikes = self->playing.strikes;
  RsSides sides = {strike - 1, strike, strike + 1};
  while (!self->starts[sides.first] &&
         seconds_of(strikes, strike - 1) - seconds_of(strikes, sides.first - 1) < seconds)
    sides.first--;
  while (!self->starts[sides.end] &&
         seconds_of(strikes, sides.end) - seconds_of(strikes, strike) < seconds)
    sides.end++;
  return sides;
}

static double judge(const Finder *self, guint strike, bool at_pause) {
  RsSides sides = sides_of(self, strike, 2 * RS_CONTINUITY_SECONDS);
  if (self->starts[strike] || !(at_pause || leaves_enough(self->playing.strikes, sides)))
    return -INFINITY;
  float cues[RS_BOUNDARY_CUES];
  rs_continuity_describe(rs_rhythm_model_get(), &self->playing, sides, at_pause, cues);
  return rs_weigh(rs_rhythm_model_get()->boundary[at_pause], cues, RS_BOUNDARY_CUES);
}

static guint move_to_change(const Finder *self, guint strike) {
  const GArray *strikes = self->playing.strikes;
  RsSides span = sides_of(self, strike, MOVE_SPAN_SECONDS);
  span.first = MAX(span.first, strike - MIN(strike, MAX_MOVE_STRIKES));
  span.end = MIN(span.end, strike + MAX_MOVE_STRIKES);
  guint best = strike;
  double most = -INFINITY;
  for (guint i = span.first + 1; i < span.end; i++) {
    if (fabs(seconds_of(strikes, i) - seconds_of(strikes, strike)) > MOVE_SECONDS)
      continue;
    double fit = rs_continuity_fit(&self->playing, span.first, i) +
                 rs_continuity_fit(&self->playing, i, span.end) +
                 ACCENT_WEIGHT * self->playing.accents[i].bar + log(wait_before(strikes, i) + 0.1);
    if (fit > most) {
      most = fit;
      best = i;
    }
  }
  return best;
}

typedef struct {
  const Finder *finder;
  Candidate *candidates;
  bool at_pauses;
} Judging;

static void judge_if_stale(size_t index, void *data) {
  const Judging *judging = data;
  Candidate *candidate = &judging->candidates[index];
  if (candidate->stale)
    *candidate = (Candidate){candidate->strike,
                             judge(judging->finder, candidate->strike, judging->at_pauses)};
}

static Candidate *find_likeliest(const Finder *self, Candidate *candidates, guint count,
                                 bool at_pauses) {
  rs_job_run(&self->job, count, judge_if_stale, &(Judging){self, candidates, at_pauses}, NULL);
  Candidate *likeliest = NULL;
  for (Candidate *candidate = candidates; candidate < candidates + count; candidate++)
    if (candidate->odds > (likeliest ? likeliest->odds : 0))
      likeliest = candidate;
  return likeliest;
}

/* The likeliest boundary is taken first, and those near it are then judged without what lies
 * beyond it. */
static void divide(const Finder *self, guint first, guint end, bool at_pauses) {
  const GArray *strikes = self->playing.strikes;
  g_autoptr(GArray) proposed = rs_boundaries_propose(strikes, first, end, at_pauses);
  g_autofree Candidate *candidates = g_new(Candidate, proposed->len + 1);
  for (guint i = 0; i < proposed->len; i++)
    candidates[i] = (Candidate){g_array_index(proposed, guint, i), .stale = true};
  for (Candidate *chosen; (chosen = find_likeliest(self, candidates, proposed->len, at_pauses));) {
    guint strike = at_pauses ? chosen->strike : move_to_change(self, chosen->strike);
    self->starts[strike] = true;
    RsSides near = sides_of(self, strike, RS_CONTINUITY_SECONDS);
    for (guint i = 0; i < proposed->len; i++)
      candidates[i].stale = candidates[i].strike >= near.first && candidates[i].strike < near.end;
    *chosen = (Candidate){chosen->strike, -INFINITY};
  }
}

static guint next_start(const Finder *self, guint strike) {
  while (!self->starts[++strike])
    continue;
  return strike;
}

static void gather_strays(const Finder *self) {
  bool few_before = false;
  for (guint first = 0, end = 0; first < self->playing.strikes->len; first = end) {
    end = next_start(self, first);
    bool few = end - first < FEW_STRIKES;
    self->starts[first] = !(few && few_before);
    few_before = few;
  }
}

static bool follows_silence(const GArray *strikes, guint index, double least_seconds) {
  return rs_silence_before(strikes, index) > least_seconds ||
         wait_before(strikes, index) > LONGEST_WAIT_SECONDS;
}

static void add_start(GArray *starts, const RsTake *take, const RsStrike *strike) {
  double seconds = rs_take_boundary_before(take, strike->first_note);
  if (seconds > 0 && starts->len + 1 < RS_MAX_IDEAS)
    g_array_append_val(starts, seconds);
}

GArray *rs_boundaries_at_silences(const RsTake *take, double least_seconds) {
  GArray *starts = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(GArray) strikes = rs_strikes_find(take, 0);
  for (guint i = 1; i < strikes->len; i++)
    if (follows_silence(strikes, i, least_seconds))
      add_start(starts, take, rs_strike_at(strikes, i));
  return starts;
}

GArray *rs_boundaries_find(const RsTake *take, int threads) {
  Finder finder = {.job = {threads}};
  rs_playing_init(&finder.playing, take);
  const GArray *strikes = finder.playing.strikes;
  g_autofree bool *is_start = g_new(bool, strikes->len + 1);
  finder.starts = is_start;
  for (guint i = 0; i <= strikes->len; i++)
    is_start[i] =
        i == 0 || i == strikes->len || follows_silence(strikes, i, RS_LONGEST_REST_SECONDS);
  for (int at_pauses = 1; at_pauses >= 0; at_pauses--) {
    for (guint first = 0, end = 0; first < strikes->len; first = end) {
      end = next_start(&finder, first);
      divide(&finder, first, end, at_pauses);
    }
  }
  gather_strays(&finder);
  GArray *starts = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint i = 1; i < strikes->len; i++)
    if (is_start[i])
      add_start(starts, take, rs_strike_at(strikes, i));
  rs_playing_clear(&finder.playing);
  return starts;
}
