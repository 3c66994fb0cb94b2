/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/typeset.h"

#include "notation/engrave/chart.h"
#include "notation/engrave/headline.h"
#include "notation/engrave/signatures.h"
#include "notation/engrave/spacing.h"
#include "notation/engrave/staff.h"
#include "notation/engrave/tablature.h"

#include <math.h>

#define BAR_LINE_THICKNESS 0.16
#define DOUBLE_BAR_GAP 0.45
#define FINAL_BAR_THICKNESS 0.5
#define FINAL_BAR_WIDTH 1.0
#define FREE_ENDING_ROOM 0.5
#define BRACKET_THICKNESS 0.45
#define BRACKET_X (-0.6)

#define LEAST_STAVE_DISTANCE 5.5
#define STAVE_CLEARANCE 1.0

/* Room at the start of a line for the ends of ties and slurs, and for frets in brackets.
 * Free playing gets it too, as it has no margin after a bar line. */
#define CARRY_OVER_ROOM 1.2

/* A section's last line that would have to be stretched more than this is left short. */
#define MOST_FINAL_STRETCH 2.1
#define SHORT_LINE_STRETCH 1.2

static bool carries_over(const RsScore *score, const RsScoreEvent *event) {
  for (int i = 0; i < event->note_count; i++)
    if (score->notes[event->first_note + i].previous != RS_SCORE_NONE)
      return true;
  return false;
}

double rs_typeset_indent(const RsEngraver *engraver, int first_event) {
  const RsScoreEvent *event = &engraver->score->events[first_event];
  return rs_signatures_width(engraver, rs_event_section(engraver->score, event)->key) +
         (carries_over(engraver->score, event) || event->played_ms ? CARRY_OVER_ROOM : 0);
}

static bool ends_bar(const RsSystem *self, int index) {
  const RsScoreEvent *event = rs_system_event(self, index);
  const RsScoreBar *bar = &self->engraver->score->bars[event->bar];
  return self->first_event + index == bar->first_event + bar->event_count - 1;
}

static bool closes_section(const RsSystem *self) {
  return rs_event_closes_section(self->engraver->score, rs_system_event(self, self->count - 1));
}

/* Whether more is still to come on this line. */
static bool is_open_ended(const RsSystem *self) {
  return self->engraver->style.medium == RS_MEDIUM_LIVE &&
         self->first_event + self->count == self->engraver->score->event_count;
}

static bool has_final_bar(const RsSystem *self) {
  return closes_section(self) && !is_open_ended(self);
}

static void gather_columns(RsSystem *self, const GPtrArray *bars) {
  const RsScore *score = self->engraver->score;
  for (int i = 0; i < self->count; i++) {
    int bar = rs_system_event(self, i)->bar;
    const RsBarSpacing *spacing = bars->pdata[bar];
    self->columns[i] = spacing->columns[self->first_event + i - score->bars[bar].first_event];
  }
  RsColumn *last = &self->columns[self->count - 1];
  if (!ends_bar(self, self->count - 1))
    last->least_gap = last->ink_gap;
  if (rs_system_section(self)->freely && has_final_bar(self))
    last->least_gap += FREE_ENDING_ROOM;
}

static double choose_stretch(const RsSystem *self, double room) {
  double stretch = rs_columns_fit(self->columns, self->count, room);
  if (is_open_ended(self))
    return MIN(stretch, 1);
  double most = rs_system_section(self)->freely ? SHORT_LINE_STRETCH : MOST_FINAL_STRETCH;
  return closes_section(self) && stretch > most ? SHORT_LINE_STRETCH : stretch;
}

static void justify(RsSystem *self) {
  double x = rs_typeset_indent(self->engraver, self->first_event);
  double ending = has_final_bar(self) ? FINAL_BAR_WIDTH : 0;
  double room = self->engraver->style.width - x - ending;
  for (int i = 0; i < self->count; i++)
    if (i == 0 || ends_bar(self, i - 1))
      room -= self->columns[i].lead;
  double stretch = choose_stretch(self, room);
  for (int i = 0; i < self->count; i++) {
    if (i == 0 || ends_bar(self, i - 1))
      x += self->columns[i].lead;
    self->x[i] = x;
    x += rs_column_gap(&self->columns[i], stretch);
    self->end_x[i] = x;
  }
  self->right = is_open_ended(self) ? self->engraver->style.width : x + ending;
}

static void draw_bar_lines(RsSystem *self, double height) {
  double top = -RS_STAFF_LINE_THICKNESS / 2;
  double bottom = height - top;
  for (int i = 0; i < self->count; i++) {
    double x = self->end_x[i] - BAR_LINE_THICKNESS / 2;
    bool final = i + 1 == self->count && has_final_bar(self);
    if (rs_system_section(self)->freely ? final : ends_bar(self, i))
      rs_drawing_vertical(self->drawing, RS_ROLE_BAR_LINE, x, top, bottom, BAR_LINE_THICKNESS);
    if (ends_bar(self, i) && rs_event_closes_pass(self->engraver->score, rs_system_event(self, i)))
      rs_drawing_vertical(self->drawing, RS_ROLE_BAR_LINE, x - DOUBLE_BAR_GAP, top, bottom,
                          BAR_LINE_THICKNESS);
  }
  if (has_final_bar(self))
    rs_drawing_rule(self->drawing, RS_ROLE_BAR_LINE,
                    (RsBox){self->right - FINAL_BAR_THICKNESS, top, self->right, bottom});
}

/* Joins the staves, as they are one instrument. */
static void draw_bracket(RsSystem *self) {
  double left = BRACKET_X - BRACKET_THICKNESS / 2;
  rs_drawing_vertical(self->drawing, RS_ROLE_BAR_LINE, BRACKET_X, -0.4, self->bottom + 0.4,
                      BRACKET_THICKNESS);
  for (RsSide side = RS_ABOVE; side <= RS_BELOW; side += 2) {
    RsPoint root = {left + 0.1, (side == RS_ABOVE ? 0 : self->bottom) + side * 0.35};
    RsPoint wing[] = {root,
                      {root.x + 0.6, root.y},
                      {root.x + 1.1, root.y + side * 0.2},
                      {root.x + 1.5, root.y + side * 0.8}};
    rs_drawing_curve(self->drawing, wing, 0.28)->shape = RS_SHAPE_BOW;
  }
}

/* Each stave is drawn with its top line at 0; this sets the tablature under the staff. */
static void stack(RsSystem *self, RsDrawing *staff, RsDrawing *tablature) {
  double top = RS_STAFF_HEIGHT + LEAST_STAVE_DISTANCE;
  for (guint i = 0; i < tablature->marks->len; i++) {
    RsBox box = rs_drawing_mark(tablature, i)->box;
    if (box.top < 0.1) {
      double reach = rs_drawing_reach(staff, staff->marks->len, box.left - STAVE_CLEARANCE,
                                      box.right + STAVE_CLEARANCE, RS_BELOW, 0);
      top = MAX(top, reach + STAVE_CLEARANCE - box.top);
    }
  }
  self->tablature_top = ceil(2 * top) / 2; /* so that its lines fall on whole pixels */
  rs_drawing_move(tablature, 0, 0, self->tablature_top);
  g_array_append_vals(staff->marks, tablature->marks->data, tablature->marks->len);
  self->drawing = staff;
}

static RsDrawing *draw_stave(RsSystem *self, void (*draw)(RsSystem *), double height) {
  self->drawing = rs_drawing_new(self->engraver->lettering);
  draw_bar_lines(self, height);
  draw(self);
  self->bottom = height;
  return self->drawing;
}

static void draw_staves(RsSystem *self) {
  const RsPageStyle *style = &self->engraver->style;
  double tablature_height = rs_string_y(self->engraver->score->instrument.string_count);
  RsDrawing *staff = style->staff ? draw_stave(self, rs_staff_draw, RS_STAFF_HEIGHT) : NULL;
  RsDrawing *tablature =
      style->tablature ? draw_stave(self, rs_tablature_draw, tablature_height) : NULL;
  if (staff && tablature) {
    stack(self, staff, tablature);
    rs_drawing_free(tablature);
    self->bottom += self->tablature_top;
    draw_bracket(self);
  }
  if (rs_page_style_is_chart(style))
    draw_stave(self, rs_chart_draw, RS_STAFF_HEIGHT);
  if (tablature || !staff)
    rs_drawing_vertical(self->drawing, RS_ROLE_BAR_LINE, BAR_LINE_THICKNESS / 2, 0, self->bottom,
                        BAR_LINE_THICKNESS);
}

RsSystem *rs_typeset_line(const RsEngraver *engraver, const GPtrArray *bars, int first_event,
                          int end_event) {
  RsSystem *self = rs_system_new(engraver, first_event, end_event);
  gather_columns(self, bars);
  self->music_left =
      rs_signatures_width(engraver, rs_system_section(self)->key) + self->columns[0].meter_width;
  justify(self);
  draw_staves(self);
  rs_headline_draw(self);
  return self;
}
