/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Long silences as one bar each, so that a pause does not fill pages. */
#include "notation/score/score-private.h"

/* Fewer empty bars than this are as quick to count as to read. */
#define FEWEST_FOLDED_BARS 4

static const RsScoreEvent *opening_event(const RsScore *self, int bar) {
  return &self->events[self->bars[bar].first_event];
}

/* The bars from `first` on that are written as one. A tempo, metre, chord name or pass starts a
 * new count. */
static int folded_length(const RsScore *self, int first) {
  int end = first + 1;
  while (opening_event(self, first)->whole_bar && end < self->bar_count &&
         self->bars[end].section == self->bars[first].section && !self->bars[end].new_meter &&
         opening_event(self, end)->whole_bar && opening_event(self, end)->chord == RS_SCORE_NONE &&
         !opening_event(self, end)->pass && !self->bars[end].tempo_mark)
    end++;
  return end - first >= FEWEST_FOLDED_BARS ? end - first : 1;
}

/* Moves an event to an earlier place, and tells its notes and its chord name. */
static void move_event(RsScore *self, int from, int to, int bar) {
  RsScoreEvent *event = &self->events[to];
  *event = self->events[from];
  event->bar = bar;
  for (int i = 0; i < event->note_count; i++)
    self->notes[event->first_note + i].event = to;
  if (event->chord != RS_SCORE_NONE)
    self->chords[event->chord].event = to;
}

void rs_score_fold_silences(RsScore *self) {
  int bar_count = 0;
  int event_count = 0;
  for (int from = 0, length = 0; from < self->bar_count; from += length) {
    length = folded_length(self, from);
    RsScoreBar bar = self->bars[from];
    for (int i = 0; i < bar.event_count; i++)
      move_event(self, bar.first_event + i, event_count + i, bar_count);
    self->events[event_count].folded_bars = length > 1 ? length : 0;
    bar.end_seconds = self->bars[from + length - 1].end_seconds;
    bar.first_event = event_count;
    event_count += bar.event_count;
    self->bars[bar_count++] = bar;
  }
  self->bar_count = bar_count;
  self->event_count = event_count;
  for (int i = 0; i < self->section_count; i++)
    self->sections[i].bar_count = 0;
  for (int i = bar_count; i-- > 0;) {
    self->sections[self->bars[i].section].first_bar = i;
    self->sections[self->bars[i].section].bar_count++;
  }
  rs_score_hash_bars(self);
}
