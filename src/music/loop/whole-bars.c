/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "music/loop/whole-bars.h"

#include "music/idea-excerpt.h"

#include <math.h>

/* In beats: a note this near a bar line is on it. */
#define NEAR_BEATS 0.2
/* Bar lines this near both ends of a recording show that it was cut to be looped. */
#define CUT_SECONDS 0.08
#define PHRASE_BARS 4

static double bar_seconds(const RsBeatGrid *grid, int index) {
  return rs_beat_grid_seconds_at(grid, rs_beat_grid_bar(grid, index).position);
}

/* The bar that a time is in, or just ahead of. */
static int bar_of(const RsBeatGrid *grid, double seconds) {
  return rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, seconds) + NEAR_BEATS).index;
}

static int nearest_bar_line(const RsBeatGrid *grid, double seconds) {
  double position = rs_beat_grid_position_at(grid, seconds);
  RsBar bar = rs_beat_grid_bar_at(grid, position);
  return bar.index + (2 * (position - bar.position) > rs_meter_beats_per_bar(bar.meter));
}

/* The first bar line at or after a time, or just before it. */
static int next_bar_line(const RsBeatGrid *grid, double seconds) {
  return rs_beat_grid_bar_at(grid, rs_beat_grid_position_at(grid, seconds) - NEAR_BEATS).index + 1;
}

RsSpan rs_take_whole_bars(const RsTake *take, RsSpan span) {
  guint first = rs_take_first_note_from(take, span.start_seconds);
  guint end = rs_take_first_note_from(take, span.end_seconds);
  double first_onset = first < end ? rs_take_note(take, first)->onset_seconds : span.start_seconds;
  double last_onset = first < end ? rs_take_note(take, end - 1)->onset_seconds : span.start_seconds;
  const RsBeatGrid *opening = &rs_take_idea_at(take, first_onset)->grid;
  const RsBeatGrid *closing = &rs_take_idea_at(take, last_onset)->grid;
  RsSpan bars = span;
  if (rs_idea_has_pulse(rs_take_idea_at(take, last_onset))) {
    int struck = MIN(bar_of(closing, last_onset) + 1, next_bar_line(closing, span.end_seconds));
    int line = MAX(struck, nearest_bar_line(closing, span.end_seconds));
    bars.end_seconds = bar_seconds(closing, MAX(line, bar_of(closing, span.start_seconds) + 1));
  }
  if (rs_idea_has_pulse(rs_take_idea_at(take, first_onset))) {
    int line = nearest_bar_line(opening, span.start_seconds);
    bool only_a_pickup = bar_seconds(opening, line) >= bars.end_seconds;
    bars.start_seconds = bar_seconds(opening, line - only_a_pickup);
  }
  return bars;
}

RsSpan rs_take_idea_bars(const RsTake *take, guint index) {
  const RsBeatGrid *grid = &rs_take_idea(take, index)->grid;
  guint first;
  guint end;
  rs_take_idea_notes(take, index, &first, &end);
  if (first == end || !rs_idea_has_pulse(rs_take_idea(take, index)))
    return rs_take_idea_cut(take, index);
  RsSpan bars = rs_take_whole_bars(take, rs_take_idea_span(take, index));
  double last_onset = rs_take_note(take, end - 1)->onset_seconds;
  int opening = bar_of(grid, bars.start_seconds);
  int last = bar_of(grid, last_onset);
  bool on_bar_line = next_bar_line(grid, last_onset) == last;
  if (on_bar_line && last > opening && (last - opening) % PHRASE_BARS == 0)
    bars.end_seconds = bar_seconds(grid, last);
  else if ((last + 1 - opening) % PHRASE_BARS == 0 && last >= opening) /* however long it rings */
    bars.end_seconds = bar_seconds(grid, last + 1);
  return bars;
}

RsSpan rs_take_all_bars(const RsTake *take) {
  RsSpan all = {0, take->duration_seconds};
  guint count = take->notes->len;
  if (count == 0)
    return all;
  guint first = rs_take_idea_index_at(take, rs_take_note(take, 0)->onset_seconds);
  guint last = rs_take_idea_index_at(take, rs_take_note(take, count - 1)->onset_seconds);
  RsSpan bars = {rs_take_idea_bars(take, first).start_seconds,
                 rs_take_idea_bars(take, last).end_seconds};
  bool cut = take->audio_path && fabs(bars.start_seconds) < CUT_SECONDS &&
             fabs(bars.end_seconds - all.end_seconds) < CUT_SECONDS;
  return cut ? all : bars;
}
