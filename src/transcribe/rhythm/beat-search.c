/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/beat-search.h"

#include "transcribe/rhythm/bar-lines.h"
#include "transcribe/rhythm/downbeats.h"

#include <math.h>

#define MIN_STRIKES 5
#define SAME_TEMPO 0.04
#define NEAR_SECONDS 0.07

/* Playing is free when its onsets fit the best reading little better than random times would: by
 * less than so much a strike. There must be enough of it to tell. */
#define RANDOM_FIT (-5.5)
#define STEADY_FIT 0.02
#define MIN_FREE_STRIKES 8

/* A machine's notes lie this close to a twenty-fourth of a beat, which holds every written value.
 */
#define EXACT_SECONDS 0.002
#define EXACT_DIVISIONS 24
#define EXACT_SHARE 0.9
/* With a held tempo, a bar line near 0 s is likely in a file of notes, and less so in a recording.
 */
#define ZERO_SCORE_OF_NOTES 10.0
#define ZERO_SCORE_OF_RECORDING 2.0
#define NEAR_ZERO_SECONDS 0.05
/* A machine's notes at that tempo may start at any time. Their first settles a close call. */
#define FIRST_NOTE_SCORE 1.0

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
  bool near_zero = fabs(remainder(start, bar_seconds)) < NEAR_ZERO_SECONDS;
  double first = strikes->len > 0 ? rs_strike_at(strikes, 0)->seconds : 0;
  double snapped = first - round((first - start) * tempo / 60 * 12) * 60 / tempo / 12;
  bool exact = tempo > 0 && lies_exactly_on(strikes, tempo, snapped);
  if (held_tempo > 0) {
    bool from_zero = near_zero || lies_exactly_on(strikes, tempo, 0);
    rs_beat_grid_set_steady(grid, tempo, from_zero ? 0 : exact ? snapped : start);
    grid->pickup = !from_zero;
  } else if (exact && fabs(rs_beat_grid_tempo(grid) / tempo - 1) < 0.005) {
    rs_beat_grid_set_steady(grid, tempo, snapped);
  }
}

static void favour_bar_lines_at(RsBeatSearch *self, double seconds, double score) {
  for (guint i = 0; i < self->readings->len; i++) {
    RsReading *reading = &g_array_index(self->readings, RsReading, i);
    double start = rs_track_seconds_at(reading->track, reading->downbeat);
    double end = rs_track_seconds_at(reading->track, reading->downbeat + reading->bar_slots);
    if (fabs(remainder(start - seconds, end - start)) < NEAR_ZERO_SECONDS)
      reading->score += score;
  }
}

void rs_beat_search_init(RsBeatSearch *self, const RsRhythmModel *model, const RsTake *take,
                         const RsBeatHints *hints) {
  *self = (RsBeatSearch){model, *hints, .readings = g_array_new(FALSE, FALSE, sizeof(RsReading))};
  rs_playing_init(&self->playing, take);
  const GArray *strikes = self->playing.strikes;
  if (strikes->len < MIN_STRIKES)
    return;
  double first = rs_strike_at(strikes, 0)->seconds;
  if (rs_strike_at(strikes, strikes->len - 1)->seconds - first > RS_MAX_TAKE_SECONDS)
    return;
  self->tracks = rs_tracks_propose(strikes, hints);
  for (guint i = 0; i < self->tracks->len; i++)
    rs_readings_add(self->readings, model, &self->playing, &g_array_index(self->tracks, RsTrack, i),
                    hints);
  if (rs_beat_hints_hold_tempo(hints)) {
    if (lies_exactly_on(strikes, hints->tempo, first))
      favour_bar_lines_at(self, first, FIRST_NOTE_SCORE);
    else
      favour_bar_lines_at(self, 0,
                          take->audio_path ? ZERO_SCORE_OF_RECORDING : ZERO_SCORE_OF_NOTES);
  }
  self->best = rs_readings_choose(self->readings);
}

void rs_beat_search_clear(RsBeatSearch *self) {
  rs_playing_clear(&self->playing);
  g_clear_pointer(&self->tracks, g_array_unref);
  g_clear_pointer(&self->readings, g_array_unref);
}

bool rs_beat_search_is_free(const RsBeatSearch *self) {
  guint count = self->playing.strikes->len;
  return self->best && count >= MIN_FREE_STRIKES && !self->best->track->sways &&
         self->best->track->fit < RANDOM_FIT + STEADY_FIT * count;
}

double rs_beat_search_belief(const RsBeatSearch *self, double tempo) {
  double all = -INFINITY;
  double near = -INFINITY;
  for (guint i = 0; i < self->readings->len; i++) {
    const RsReading *reading = &g_array_index(self->readings, RsReading, i);
    all = rs_log_add(all, reading->score);
    if (fabs(rs_reading_tempo(reading) / tempo - 1) < SAME_TEMPO)
      near = rs_log_add(near, reading->score);
  }
  return isfinite(near) ? exp(near - all) : 0;
}

static double bar_line(const RsReading *reading, double seconds) {
  RsBeatGrid beats = {.beat_seconds = reading->track->beats};
  double slot = rs_beat_grid_position_at(&beats, seconds) * reading->track->per_beat;
  int bar = (int)ceil((slot - reading->downbeat) / reading->bar_slots);
  return rs_track_seconds_at(reading->track, reading->downbeat + bar * reading->bar_slots);
}

double rs_beat_search_bar_line(const RsBeatSearch *self, double seconds) {
  return bar_line(self->best, seconds);
}

double rs_beat_search_certainty(const RsBeatSearch *self) {
  const GArray *strikes = self->playing.strikes;
  double line = bar_line(self->best, rs_strike_at(strikes, strikes->len / 3)->seconds);
  double all = -INFINITY;
  double agreeing = -INFINITY;
  for (guint i = 0; i < self->readings->len; i++) {
    const RsReading *reading = &g_array_index(self->readings, RsReading, i);
    all = rs_log_add(all, reading->score);
    if (bar_line(reading, line - NEAR_SECONDS) < line + NEAR_SECONDS)
      agreeing = rs_log_add(agreeing, reading->score);
  }
  return exp(agreeing - all);
}

void rs_beat_search_lay(const RsBeatSearch *self, RsBeatGrid *grid) {
  const RsBeatHints *hints = &self->hints;
  const GArray *strikes = self->playing.strikes;
  bool held = rs_beat_hints_hold_tempo(hints);
  grid->freely = false;
  grid->pickup = true;
  if (self->best) {
    rs_bar_lines_lay(self->model, &self->playing, self->best, !held && !hints->meter.numerator,
                     grid);
  } else {
    rs_beat_grid_set_steady(grid, hints->tempo > 0 ? hints->tempo : RS_DEFAULT_TEMPO,
                            strikes->len > 0 ? rs_strike_at(strikes, 0)->seconds : 0);
    grid->meter = hints->meter.numerator ? hints->meter : (RsMeter){4, 4};
  }
  if (hints->tempo > 0 && !hints->meter.numerator && rs_meter_is_compound(grid->meter))
    rs_beat_grid_change_meter(grid, 0, (RsMeter){4, 4}); /* a tempo alone counts quarter notes */
  if (held || (self->best && !grid->meter_changes))
    settle(grid, strikes, held ? hints->tempo : 0);
}
