/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/line-breaks.h"

#include "notation/engrave/typeset.h"

#include <math.h>

/* A line may be squeezed to this share of its ideal width, if no ink then touches. */
#define MOST_SQUEEZE 0.88

/* Lines read best with a little more than their ideal width. */
#define BEST_FILL 0.92

/* Phrases mostly come in twos and fours of bars, so lines that end with one are a little better. */
#define ODD_ENDING_COST 0.012

/* On paper, a pass of a backing that has this many bars ends its line. */
#define FEWEST_BARS_FOR_OWN_LINES 8

/* Kept free for the final double bar. */
#define END_ROOM 1.5

typedef struct {
  const RsEngraver *engraver;
  const GPtrArray *bars;
  GArray *ends;
} Breaker;

static const RsBarSpacing *spacing_of(const Breaker *self, int bar) {
  return self->bars->pdata[bar];
}

static double room_from(const Breaker *self, int event) {
  return self->engraver->style.width - rs_typeset_indent(self->engraver, event) - END_ROOM;
}

static double room_from_bar(const Breaker *self, int bar) {
  return room_from(self, self->engraver->score->bars[bar].first_event);
}

static double tightest_width(const Breaker *self, int bar) {
  const RsBarSpacing *spacing = spacing_of(self, bar);
  return fmax(spacing->least_width, spacing->ideal_width * MOST_SQUEEZE);
}

static bool fits_a_line(const Breaker *self, int bar) {
  return spacing_of(self, bar)->least_width <= room_from_bar(self, bar);
}

static void end_line_before_bar(const Breaker *self, int bar) {
  const RsScoreBar *last = &self->engraver->score->bars[bar - 1];
  int end = last->first_event + last->event_count;
  g_array_append_val(self->ends, end);
}

/* Cuts a bar that is too wide into about equal parts, between beams where it can. */
static void split_bar(const Breaker *self, int index) {
  const RsScoreBar *bar = &self->engraver->score->bars[index];
  const RsScoreEvent *events = &self->engraver->score->events[bar->first_event];
  const RsColumn *columns = spacing_of(self, index)->columns;
  double whole = spacing_of(self, index)->least_width;
  double share = whole / ceil(whole / room_from_bar(self, index));
  for (int first = 0; first < bar->event_count;) {
    double room = room_from(self, bar->first_event + first);
    double width = columns[first].lead + columns[first].least_gap;
    int end = first + 1;
    int between_groups = 0;
    for (; end < bar->event_count; end++) {
      bool bound = rs_group_goes_on(events[end].beam) || rs_group_goes_on(events[end].tuplet);
      if (!bound && (between_groups == 0 || width < share * 1.1))
        between_groups = end;
      if (width + fmax(columns[end].ink_gap, columns[end].least_gap) > room)
        break;
      width += columns[end].least_gap;
    }
    first = end < bar->event_count && between_groups ? between_groups : end;
    int event = bar->first_event + first;
    g_array_append_val(self->ends, event);
  }
}

/* The bar after the last that fits on a line that starts with `first`. */
static int fullest_line(const Breaker *self, int first, int limit) {
  double room = room_from_bar(self, first) - tightest_width(self, first);
  int end = first + 1;
  while (end < limit && (room -= tightest_width(self, end)) >= 0)
    end++;
  return end;
}

static void fill_in_turn(const Breaker *self, int first, int limit) {
  while (first < limit) {
    first = fullest_line(self, first, limit);
    end_line_before_bar(self, first);
  }
}

/* Finds the breaks that leave all lines, the last too, most evenly filled. */
static void balance(const Breaker *self, int start, int limit) {
  g_autofree double *costs = g_new0(double, limit - start + 1); /* from each bar to the end */
  g_autofree int *line_ends = g_new0(int, limit - start);
  for (int first = limit - 1; first >= start; first--) {
    double room = room_from_bar(self, first);
    double width = 0;
    int fullest = fullest_line(self, first, limit);
    costs[first - start] = INFINITY;
    for (int end = first + 1; end <= fullest; end++) {
      width += spacing_of(self, end - 1)->ideal_width;
      double cost = pow(width / room - BEST_FILL, 2) + costs[end - start];
      cost += end < limit && self->engraver->score->bars[end - 1].number % 2 ? ODD_ENDING_COST : 0;
      if (cost < costs[first - start]) {
        costs[first - start] = cost;
        line_ends[first - start] = end;
      }
    }
  }
  for (int first = start; first < limit; first = line_ends[first - start])
    end_line_before_bar(self, line_ends[first - start]);
}

static void balance_passes(const Breaker *self, int first, int limit) {
  const RsScore *score = self->engraver->score;
  for (int bar = first + 1, pass_start = first; bar < limit; bar++) {
    if (!score->events[score->bars[bar].first_event].pass)
      continue;
    if (bar - pass_start >= FEWEST_BARS_FOR_OWN_LINES) {
      balance(self, first, bar);
      first = bar;
    }
    pass_start = bar;
  }
  balance(self, first, limit);
}

static void break_section(const Breaker *self, const RsScoreSection *section) {
  int limit = section->first_bar + section->bar_count;
  for (int first = section->first_bar, end = first; first < limit; first = ++end) {
    while (end < limit && fits_a_line(self, end))
      end++;
    if (self->engraver->style.medium == RS_MEDIUM_PAPER)
      balance_passes(self, first, end);
    else
      fill_in_turn(self, first, end);
    if (end < limit)
      split_bar(self, end);
  }
}

GArray *rs_line_breaks_find(const RsEngraver *engraver, const GPtrArray *bars) {
  Breaker self = {engraver, bars, g_array_new(FALSE, FALSE, sizeof(int))};
  for (int i = 0; i < engraver->score->section_count; i++)
    break_section(&self, &engraver->score->sections[i]);
  return self.ends;
}
