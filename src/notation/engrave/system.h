/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One line of music: a run of events on the staff, the tablature or both. A line holds whole bars,
 * unless a bar is too wide for the page, and all of them are of one section.
 *
 * Within a system, and in its marks, events count from its first. So a system stays valid for a
 * newer score in which its bars have the same hashes, once `first_event` is brought up to date. */
#pragma once

#include "notation/draw/drawing.h"
#include "notation/metrics/column.h"
#include "notation/metrics/engraver.h"

typedef struct {
  const RsEngraver *engraver;
  int first_event; /* in the score */
  int count;
  RsColumn *columns;
  double *x;         /* the middle of each event */
  double *end_x;     /* where its time is up: the next event, or the bar line */
  double music_left; /* after the clef and signatures */
  double right;
  double tablature_top; /* the y of its top line; that of the system's top line is 0 */
  double bottom;        /* the y of the lowest line */
  RsDrawing *drawing;
} RsSystem;

/* A system of these events, with nothing placed or drawn yet. */
RsSystem *rs_system_new(const RsEngraver *engraver, int first_event, int end_event);
void rs_system_free(RsSystem *self);

static inline const RsScoreEvent *rs_system_event(const RsSystem *self, int index) {
  return &self->engraver->score->events[self->first_event + index];
}

static inline const RsScoreSection *rs_system_section(const RsSystem *self) {
  return rs_event_section(self->engraver->score, rs_system_event(self, 0));
}

static inline const RsScoreNote *rs_system_note(const RsSystem *self, int index, int note) {
  return &self->engraver->score->notes[rs_system_event(self, index)->first_note + note];
}

/* Where a note of the score is: below 0 on an earlier line, and `count` or more on a later one. */
static inline int rs_system_index_of(const RsSystem *self, int score_note) {
  return self->engraver->score->notes[score_note].event - self->first_event;
}

/* The five lines of a staff, with the top one at y = 0. */
void rs_system_draw_staff_lines(RsSystem *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsSystem, rs_system_free)
