/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/locate.h"

#include <math.h>

/* How far outside its ink a note or a name can still be hit. */
#define REACH_X 0.5
#define REACH_Y 0.25

static double event_start(const RsScore *score, int event) {
  return score->events[event].seconds;
}

static double event_end(const RsScore *score, int event) {
  return rs_event_end_seconds(score, &score->events[event]);
}

double rs_layout_row_start(const RsLayout *self, const RsRow *row) {
  return event_start(rs_layout_get_engraver(self)->score, row->first);
}

double rs_layout_row_end(const RsLayout *self, const RsRow *row) {
  return event_end(rs_layout_get_engraver(self)->score, row->end - 1);
}

int rs_layout_row_at_time(const RsLayout *self, double seconds) {
  const RsScore *score = rs_layout_get_engraver(self)->score;
  return rs_layout_row_of_event(self, rs_score_event_at(score, seconds));
}

static double next_x(const RsSystem *self, int index) {
  return index + 1 < self->count ? self->x[index + 1] : self->end_x[index];
}

double rs_system_x_at(const RsSystem *self, double seconds) {
  const RsScore *score = self->engraver->score;
  int index = CLAMP(rs_score_event_at(score, seconds) - self->first_event, 0, self->count - 1);
  double start = event_start(score, self->first_event + index);
  double end = event_end(score, self->first_event + index);
  double share = end > start ? CLAMP((seconds - start) / (end - start), 0, 1) : 0;
  return self->x[index] + share * (next_x(self, index) - self->x[index]);
}

static double seconds_at(const RsSystem *self, double x) {
  int index = 0;
  while (index + 1 < self->count && self->x[index + 1] <= x)
    index++;
  double start = event_start(self->engraver->score, self->first_event + index);
  double end = event_end(self->engraver->score, self->first_event + index);
  double share = (x - self->x[index]) / (next_x(self, index) - self->x[index]);
  return start + CLAMP(share, 0, 1) * (end - start);
}

/* A bar line divides, however near the event beyond it is. */
static int nearest_event(const RsSystem *self, double x) {
  int index = 0;
  for (; index + 1 < self->count; index++) {
    bool ends_bar = rs_system_event(self, index + 1)->tick == 0 && !rs_system_section(self)->freely;
    if (x < (ends_bar ? self->end_x[index] : (self->x[index] + self->x[index + 1]) / 2))
      break;
  }
  return index;
}

static const RsMark *nearest_mark(const RsDrawing *drawing, RsPoint point) {
  const RsMark *nearest = NULL;
  double least = INFINITY;
  RsBox reach = rs_box_grown((RsBox){point.x, point.y, point.x, point.y}, REACH_X, REACH_Y);
  for (guint i = 0; i < drawing->marks->len; i++) {
    const RsMark *mark = rs_drawing_mark(drawing, i);
    bool target = mark->role == RS_ROLE_HEAD || mark->role == RS_ROLE_FRET ||
                  mark->role == RS_ROLE_CHORD_NAME;
    if (!target || mark->event < 0 || !rs_box_overlaps(mark->box, reach))
      continue;
    RsPoint centre = rs_box_centre(mark->box);
    double distance = hypot(centre.x - point.x, centre.y - point.y);
    if (distance < least) {
      least = distance;
      nearest = mark;
    }
  }
  return nearest;
}

static int string_at(const RsSystem *self, double y) {
  long string = lround((y - self->tablature_top) / RS_STRING_GAP) + 1;
  bool within = string >= 1 && string <= self->engraver->score->instrument.string_count;
  return self->engraver->style.tablature && within ? (int)string : 0;
}

RsHit rs_layout_hit(RsLayout *self, RsPoint point) {
  RsHit hit = {RS_SCORE_NONE, RS_SCORE_NONE, RS_SCORE_NONE};
  const RsRow *row = rs_layout_engrave_row(self, rs_layout_row_at(self, point.y));
  if (!row->system)
    return hit;
  point.y -= row->top + row->origin;
  const RsMark *mark = nearest_mark(row->drawing, point);
  int index = mark ? mark->event : nearest_event(row->system, point.x);
  hit.event = row->first + index;
  hit.string = string_at(row->system, point.y);
  hit.seconds = seconds_at(row->system, point.x);
  if (!mark)
    return hit;
  hit.box = rs_box_moved(mark->box, 0, row->top + row->origin);
  if (mark->role == RS_ROLE_CHORD_NAME)
    hit.chord = rs_system_event(row->system, index)->chord;
  else
    hit.note = rs_system_event(row->system, index)->first_note + mark->note;
  return hit;
}
