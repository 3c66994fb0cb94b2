/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Marks where each pass of a take's backing starts. */
#include "music/backing.h"
#include "notation/score/score-private.h"

#include <math.h>

/* A pass that starts this near a bar line is marked on it. */
#define NEAR_BAR_LINE_SECONDS 0.2

/* The index of an event, or RS_SCORE_NONE in a pause that the score leaves out. */
static int find_opening(const RsScore *self, double seconds) {
  int index = rs_score_bar_at(self, seconds + NEAR_BAR_LINE_SECONDS);
  const RsScoreBar *bar = &self->bars[index];
  if (seconds + NEAR_BAR_LINE_SECONDS >= bar->end_seconds)
    return RS_SCORE_NONE;
  if (!rs_bar_section(self, index)->freely && seconds - bar->start_seconds < NEAR_BAR_LINE_SECONDS)
    return bar->first_event;
  const RsScoreEvent *event = &self->events[rs_score_event_at(self, seconds)];
  bool next_is_nearer = !rs_event_closes_section(self, event) &&
                        event[1].seconds - seconds < seconds - event->seconds;
  return (int)(event - self->events) + next_is_nearer;
}

void rs_score_mark_passes(RsScore *self, const RsTake *take) {
  if (!take->backing)
    return;
  self->backing_title = g_strdup(take->backing->title);
  RsSpan written = {self->bars->start_seconds - NEAR_BAR_LINE_SECONDS,
                    self->bars[self->bar_count - 1].end_seconds};
  g_autoptr(GArray) passes = rs_backing_list_passes(take->backing, written);
  for (guint i = 0; i < passes->len; i++) {
    const RsPass *pass = &g_array_index(passes, RsPass, i);
    int event = find_opening(self, pass->start_seconds);
    if (event != RS_SCORE_NONE)
      self->events[event].pass = pass->number;
  }
}
