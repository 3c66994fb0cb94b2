/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where tempo marks stand: at the start of each section, and where its pace changes. */
#include "notation/score/score-private.h"

#include <math.h>

/* A player's new tempo is marked when this many bars in a row differ from the old by this share. */
#define TEMPO_CHANGE_BARS 4
#define TEMPO_CHANGE 0.08

/* The beats of a bar that differ by less than this share come from a file or a machine. */
#define EVEN_BEATS 0.001

static double beat_seconds(const RsScoreSection *section, int position) {
  return rs_beat_grid_seconds_at(&section->grid, position + 1) -
         rs_beat_grid_seconds_at(&section->grid, position);
}

/* The written bars from the start of a section up to each bar, in the beats that its tempo counts
 * and in seconds. */
typedef struct {
  double beats, seconds;
} Total;

static double tempo_between(const Total *totals, int first, int end) {
  return 60 * (totals[end].beats - totals[first].beats) /
         (totals[end].seconds - totals[first].seconds);
}

static int as_mark(double tempo) {
  return (int)lround(fmin(fmax(tempo, 1), 10 * RS_MAX_TEMPO));
}

static bool pace_changes_at(const Total *totals, int since, int bar) {
  double tempo = tempo_between(totals, since, bar);
  for (int i = bar; i < bar + TEMPO_CHANGE_BARS; i++)
    if (fabs(tempo_between(totals, i, i + 1) - tempo) < TEMPO_CHANGE * tempo)
      return false;
  return true;
}

static void mark_played_tempi(const RsScoreSection *section, RsScoreBar *bars,
                              const Total *totals) {
  int since = 0;
  for (int bar = 2; bar + TEMPO_CHANGE_BARS <= section->bar_count; bar++) {
    if (bar - since >= 2 && pace_changes_at(totals, since, bar)) {
      bars[since].tempo_mark = as_mark(tempo_between(totals, since, bar));
      since = bar;
    }
  }
  bars[since].tempo_mark =
      as_mark(since == 0 ? section->tempo : tempo_between(totals, since, section->bar_count));
}

static int first_written_beat(const RsScoreBar *bar) {
  return bar->position + rs_bar_metrical_tick(bar, 0) / rs_ticks_per_beat(bar->meter);
}

static bool is_even(const RsScoreSection *section, const RsScoreBar *bar) {
  int end = bar->position + rs_meter_beats_per_bar(bar->meter);
  double last = beat_seconds(section, end - 1);
  for (int position = first_written_beat(bar); position < end; position++)
    if (fabs(beat_seconds(section, position) - last) > EVEN_BEATS * last)
      return false;
  return true;
}

/* Whether the tempi were stated, as in a file: then most bars are even, and each change is meant.
 */
static bool has_stated_tempi(const RsScoreSection *section, const RsScoreBar *bars) {
  if (section->grid.source != RS_BEATS_USER || rs_meter_beats_per_bar(section->meter) == 1)
    return false;
  int even = 0;
  for (int i = 0; i < section->bar_count; i++)
    even += is_even(section, &bars[i]);
  return 2 * even > section->bar_count;
}

static void mark_stated_tempi(const RsScoreSection *section, RsScoreBar *bars,
                              const Total *totals) {
  int marked = 0; /* the bar whose mark is in force */
  for (int i = 0; i < section->bar_count; i++) {
    int mark = as_mark(tempo_between(totals, i, i + 1));
    if (!is_even(section, &bars[i]) || mark == bars[marked].tempo_mark)
      continue;
    marked = bars[0].tempo_mark ? i : 0;
    bars[marked].tempo_mark = mark;
  }
}

static void mark_section(const RsScoreSection *section, RsScoreBar *bars) {
  g_autofree Total *totals = g_new0(Total, section->bar_count + 1);
  for (int i = 0; i < section->bar_count; i++) {
    int end = bars[i].position + rs_meter_beats_per_bar(bars[i].meter);
    double seconds = rs_beat_grid_seconds_at(&section->grid, end) -
                     rs_beat_grid_seconds_at(&section->grid, first_written_beat(&bars[i]));
    totals[i + 1] =
        (Total){totals[i].beats + (double)bars[i].ticks / rs_ticks_per_beat(section->meter),
                totals[i].seconds + seconds};
  }
  if (has_stated_tempi(section, bars))
    mark_stated_tempi(section, bars, totals);
  else
    mark_played_tempi(section, bars, totals);
}

void rs_score_mark_tempi(RsScore *self) {
  for (int i = 0; i < self->section_count; i++)
    mark_section(&self->sections[i], &self->bars[self->sections[i].first_bar]);
}
