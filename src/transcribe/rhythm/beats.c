/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/beats.h"

#include "music/idea-excerpt.h"
#include "transcribe/rhythm/bar-finder.h"
#include "transcribe/rhythm/beat-tracker.h"
#include "transcribe/rhythm/tempo-curves.h"

#include <math.h>

#define MIN_STRIKES 5
#define CURVES_PER_PULSE 3

/* A machine's notes lie this close to a twenty-fourth of a beat, which holds every written value.
 */
#define EXACT_SECONDS 0.002
#define EXACT_DIVISIONS 24
#define EXACT_SHARE 0.9
/* With a held tempo, a bar line near 0 s is likely in a file of notes, and less so in a recording.
 */
#define ZERO_SCORE_OF_NOTES 10.0
#define ZERO_SCORE_OF_RECORDING 2.0

/* While recording, the grid is first found after this much playing, and checked each time that has
 * doubled, up to a limit. */
#define FIRST_LOOK_SECONDS 5.0
#define FIRST_LOOK_STRIKES 10
#define LAST_LOOK_SECONDS 40.0
#define SAME_TEMPO 0.04
#define FREE_BEATS 6   /* the last ones, which may still move */
#define ANCHOR_BEATS 2 /* before those, to set their pace */

typedef struct {
  RsBarEvidence evidence;
  bool tempo_given;
  RsBeatGrid best;
  double best_score;
} Search;

static bool suits(RsPulse pulse, RsMeter meter) {
  return meter.numerator == 0 || rs_meter_is_compound(meter) == (pulse == RS_PULSE_TRIPLE);
}

static void consider(Search *self, const GArray *beats, RsPulse pulse, double score) {
  g_auto(RsBeatGrid) grid;
  rs_beat_grid_init(&grid);
  score += rs_bar_finder_run(&self->evidence, beats, pulse, &grid);
  /* Eighths as beats, in 5/8 or 7/8, go twice as fast as quarters, and halves half as fast. */
  double quarters = rs_meter_is_compound(grid.meter) ? 1 : rs_meter_quarters_per_beat(grid.meter);
  if (!self->tempo_given)
    score += rs_pulse_tempo_prior(pulse, rs_beat_grid_tempo(&grid) * quarters);
  else if (rs_meter_is_compound(grid.meter) && self->evidence.meter.numerator == 0)
    grid.meter = (RsMeter){4, 4}; /* a tempo alone counts quarter notes */
  if (score > self->best_score) {
    self->best_score = score;
    rs_beat_grid_assign(&self->best, &grid);
  }
}

static void try_pulse(Search *self, RsPulse pulse, const RsBeatHints *hints) {
  const GArray *strikes = self->evidence.strikes;
  if (hints->tempo > 0 && !hints->approximate) {
    g_autoptr(GArray) beats = g_array_new(FALSE, FALSE, sizeof(double));
    consider(self, beats, pulse, rs_beat_tracker_hold(beats, strikes, pulse, 60 / hints->tempo));
    return;
  }
  g_autoptr(GPtrArray) curves =
      rs_tempo_curves_propose(strikes, pulse, hints->tempo, CURVES_PER_PULSE);
  for (guint i = 0; i < curves->len; i++) {
    rs_beat_tracker_lock(curves->pdata[i], strikes, pulse);
    consider(self, curves->pdata[i], pulse,
             rs_beat_tracker_smooth(curves->pdata[i], strikes, pulse));
  }
}

static bool lies_exactly_on(const GArray *strikes, double tempo, double start_seconds) {
  guint exact = 0;
  for (guint i = 0; i < strikes->len; i++)
    exact += fabs(remainder(rs_strike_at(strikes, i)->seconds - start_seconds,
                            60 / tempo / EXACT_DIVISIONS)) <= EXACT_SECONDS;
  return exact >= EXACT_SHARE * strikes->len;
}

/* Makes the grid steady where the tempo is held, or the notes were timed by a machine. */
static void settle(RsBeatGrid *grid, const GArray *strikes, double held_tempo) {
  double tempo = held_tempo > 0 ? held_tempo : round(rs_beat_grid_tempo(grid));
  double start = rs_beat_grid_seconds_at(grid, 0);
  double bar_seconds = rs_meter_beats_per_bar(grid->meter) * 60 / tempo;
  bool near_zero = fabs(remainder(start, bar_seconds)) < RS_NEAR_ZERO_SECONDS;
  if (held_tempo > 0) {
    rs_beat_grid_set_steady(grid, tempo,
                            near_zero || lies_exactly_on(strikes, tempo, 0) ? 0 : start);
    return;
  }
  double first = rs_strike_at(strikes, 0)->seconds;
  start = first - round((first - start) * tempo / 60 * 12) * 60 / tempo / 12;
  if (tempo > 0 && fabs(rs_beat_grid_tempo(grid) / tempo - 1) < 0.005 &&
      lies_exactly_on(strikes, tempo, start))
    rs_beat_grid_set_steady(grid, tempo, start);
}

/* Returns whether there were enough notes to go by. */
static bool find(const RsTake *take, const RsBeatHints *hints, RsBeatGrid *grid) {
  g_autoptr(GArray) strikes = rs_strikes_find(take, 0);
  bool held = hints->tempo > 0 && !hints->approximate;
  double first = strikes->len > 0 ? rs_strike_at(strikes, 0)->seconds : 0;
  Search search = {{strikes, NULL, hints->meter}, hints->tempo > 0, .best_score = -INFINITY};
  rs_beat_grid_init(&search.best);
  rs_beat_grid_set_steady(&search.best, hints->tempo > 0 ? hints->tempo : RS_DEFAULT_TEMPO, first);
  if (hints->meter.numerator)
    search.best.meter = hints->meter;
  if (strikes->len >= MIN_STRIKES &&
      rs_strike_at(strikes, strikes->len - 1)->seconds - first <= RS_MAX_TAKE_SECONDS) {
    g_autofree RsAccent *accents = rs_accents_measure(take, strikes);
    search.evidence.accents = accents;
    if (held && !lies_exactly_on(strikes, hints->tempo, first))
      search.evidence.zero_score = take->audio_path ? ZERO_SCORE_OF_RECORDING : ZERO_SCORE_OF_NOTES;
    for (RsPulse pulse = 0; pulse < RS_PULSE_COUNT; pulse++)
      if (suits(pulse, hints->meter))
        try_pulse(&search, pulse, hints);
  }
  bool found = isfinite(search.best_score);
  if (found || held)
    settle(&search.best, strikes, held ? hints->tempo : 0);
  search.best.subdivision = grid->subdivision;
  search.best.swing = grid->swing;
  rs_beat_grid_assign(grid, &search.best);
  rs_beat_grid_clear(&search.best);
  return found;
}

void rs_beats_detect(RsTake *take, guint idea_index) {
  g_autoptr(RsTake) passage = rs_take_excerpt_idea(take, idea_index);
  RsBeatGrid *grid = &rs_take_idea(take, idea_index)->grid;
  grid->source = find(passage, &(RsBeatHints){0}, grid) ? RS_BEATS_DETECTED : RS_BEATS_DEFAULT;
}

void rs_beats_fit(RsTake *take, guint idea_index, const RsBeatHints *hints) {
  g_autoptr(RsTake) passage = rs_take_excerpt_idea(take, idea_index);
  RsBeatGrid *grid = &rs_take_idea(take, idea_index)->grid;
  find(passage, hints, grid);
  grid->source = RS_BEATS_USER;
}

void rs_beats_find(RsTake *take) {
  for (guint i = 0; i < rs_take_count_ideas(take); i++)
    rs_beats_detect(take, i);
}

void rs_beats_find_with(RsTake *take, const RsBeatHints *hints) {
  for (guint i = 0; i < rs_take_count_ideas(take); i++)
    rs_beats_fit(take, i, hints);
}

/* Lists every beat up to a time, so that the last ones can move by themselves. */
static void list_beats_until(RsBeatGrid *grid, double seconds) {
  while (g_array_index(grid->beat_seconds, double, grid->beat_seconds->len - 1) < seconds) {
    double next =
        rs_beat_grid_seconds_at(grid, (int)grid->beat_seconds->len - grid->first_downbeat);
    g_array_append_val(grid->beat_seconds, next);
  }
}

static void move_last_beats(RsTake *take, double until_seconds) {
  GArray *beats = take->grid.beat_seconds;
  list_beats_until(&take->grid, until_seconds);
  guint first = beats->len - MIN(beats->len, FREE_BEATS + ANCHOR_BEATS);
  g_autoptr(GArray) strikes =
      rs_strikes_find(take, rs_take_first_note_from(take, g_array_index(beats, double, first)));
  g_autoptr(GArray) best = NULL;
  double best_score = -INFINITY;
  for (RsPulse pulse = 0; pulse < RS_PULSE_COUNT && strikes->len > 0; pulse++) {
    if (!suits(pulse, take->grid.meter))
      continue;
    g_autoptr(GArray) tail = g_array_new(FALSE, FALSE, sizeof(double));
    g_array_append_vals(tail, &g_array_index(beats, double, first), beats->len - first);
    double score = rs_beat_tracker_extend(tail, ANCHOR_BEATS, strikes, pulse);
    if (score > best_score) {
      best_score = score;
      g_clear_pointer(&best, g_array_unref);
      best = g_array_ref(tail);
    }
  }
  if (best)
    memcpy(&g_array_index(beats, double, first), best->data, (beats->len - first) * sizeof(double));
}

static int looks_due(double seconds_played) {
  return seconds_played < FIRST_LOOK_SECONDS
             ? 0
             : 1 + (int)log2(fmin(seconds_played, LAST_LOOK_SECONDS) / FIRST_LOOK_SECONDS);
}

/* Replaces the grid only if it has turned out to be wrong. */
static void look_again(RsTake *take) {
  g_auto(RsBeatGrid) fresh;
  rs_beat_grid_init(&fresh);
  fresh.subdivision = take->grid.subdivision;
  if (find(take, &(RsBeatHints){0}, &fresh) &&
      (fabs(rs_beat_grid_tempo(&fresh) / rs_beat_grid_tempo(&take->grid) - 1) > SAME_TEMPO ||
       fresh.meter.numerator != take->grid.meter.numerator)) {
    fresh.source = RS_BEATS_DETECTED;
    rs_beat_grid_assign(&take->grid, &fresh);
  }
}

void rs_beats_follow(RsTake *take) {
  RsBeatGrid *grid = &take->grid;
  if (take->notes->len == 0 || grid->source == RS_BEATS_METRONOME || grid->source == RS_BEATS_USER)
    return;
  double first = rs_take_note(take, 0)->onset_seconds;
  double last = rs_take_note(take, take->notes->len - 1)->onset_seconds;
  if (grid->source == RS_BEATS_DEFAULT) {
    if (take->notes->len >= FIRST_LOOK_STRIKES && looks_due(last - first) > 0)
      rs_beats_find(take);
    else
      rs_beat_grid_set_steady(grid, RS_DEFAULT_TEMPO, first);
    return;
  }
  double listed = g_array_index(grid->beat_seconds, double, grid->beat_seconds->len - 1);
  double next = rs_beat_grid_seconds_at(grid, ceil(rs_beat_grid_position_at(grid, last)));
  if (last > listed && looks_due(next - first) > looks_due(listed - first))
    look_again(take);
  move_last_beats(take, last);
}
