/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/draw/drawing.h"

#include <math.h>
#include <string.h>

#define BOW_THICKNESS 0.2
#define ARROWHEAD_LENGTH 0.85
#define ARROWHEAD_HALF_WIDTH 0.33
#define CURVE_SAMPLES 8
#define STAR_WAIST 0.382 /* the inner radius of a pentagram, as a share of the outer */

/* Side by side, marks count as in each other's way when they are nearer than this. */
#define SIDE_CLEARANCE 0.25

RsDrawing *rs_drawing_new(RsLettering *lettering) {
  RsDrawing *self = g_new(RsDrawing, 1);
  *self = (RsDrawing){g_array_new(FALSE, FALSE, sizeof(RsMark)), lettering};
  return self;
}

void rs_drawing_free(RsDrawing *self) {
  g_array_unref(self->marks);
  g_free(self);
}

static RsMark *add(RsDrawing *self, RsMark mark) {
  mark.event = mark.note = -1;
  g_array_append_val(self->marks, mark);
  return rs_drawing_mark(self, self->marks->len - 1);
}

static RsBox point_box(RsPoint point) {
  return (RsBox){point.x, point.y, point.x, point.y};
}

RsMark *rs_drawing_rule(RsDrawing *self, RsRole role, RsBox box) {
  return add(self, (RsMark){RS_SHAPE_RULE, role, .box = box});
}

RsMark *rs_drawing_horizontal(RsDrawing *self, RsRole role, double left, double right, double y,
                              double thickness) {
  return rs_drawing_rule(self, role, rs_box_grown((RsBox){left, y, right, y}, 0, thickness / 2));
}

RsMark *rs_drawing_vertical(RsDrawing *self, RsRole role, double x, double y1, double y2,
                            double thickness) {
  RsBox line = {x, MIN(y1, y2), x, MAX(y1, y2)};
  return rs_drawing_rule(self, role, rs_box_grown(line, thickness / 2, 0));
}

RsMark *rs_drawing_glyph(RsDrawing *self, RsRole role, RsGlyph glyph, RsPoint origin, double size) {
  RsBox box = rs_box_moved(rs_box_scaled(rs_glyph_box(glyph), size), origin.x, origin.y);
  return add(self, (RsMark){RS_SHAPE_GLYPH, role, .glyph = glyph, .size = size, .points = {origin},
                            .box = box});
}

RsMark *rs_drawing_text(RsDrawing *self, RsRole role, const RsText *text, RsPoint origin) {
  return add(self, (RsMark){RS_SHAPE_TEXT, role, .text = text, .points = {origin},
                            .box = rs_box_moved(text->ink, origin.x, origin.y)});
}

RsMark *rs_drawing_line(RsDrawing *self, RsPoint from, RsPoint to, double thickness) {
  return rs_drawing_curve(self, (RsPoint[]){from, from, to, to}, thickness);
}

static RsPoint point_on_curve(const RsPoint p[4], double t) {
  double u = 1 - t;
  double w[] = {u * u * u, 3 * u * u * t, 3 * u * t * t, t * t * t};
  return (RsPoint){w[0] * p[0].x + w[1] * p[1].x + w[2] * p[2].x + w[3] * p[3].x,
                   w[0] * p[0].y + w[1] * p[1].y + w[2] * p[2].y + w[3] * p[3].y};
}

RsMark *rs_drawing_curve(RsDrawing *self, const RsPoint points[4], double thickness) {
  RsMark mark = {RS_SHAPE_CURVE, RS_ROLE_LINE, .size = thickness, .box = point_box(points[0])};
  memcpy(mark.points, points, sizeof mark.points);
  for (int i = 1; i <= CURVE_SAMPLES; i++)
    mark.box = rs_box_union(mark.box, point_box(point_on_curve(points, (double)i / CURVE_SAMPLES)));
  mark.box = rs_box_grown(mark.box, thickness / 2, thickness / 2);
  return add(self, mark);
}

RsMark *rs_drawing_circle(RsDrawing *self, RsPoint centre, double radius) {
  return add(self, (RsMark){RS_SHAPE_CIRCLE, RS_ROLE_SYMBOL, .size = RS_THIN_LINE,
                            .box = rs_box_grown(point_box(centre), radius, radius)});
}

static RsMark *add_band(RsDrawing *self, RsRole role, const RsPoint corners[4]) {
  RsMark mark = {RS_SHAPE_BAND, role, .box = point_box(corners[0])};
  for (int i = 0; i < 4; i++) {
    mark.points[i] = corners[i];
    mark.box = rs_box_union(mark.box, point_box(corners[i]));
  }
  return add(self, mark);
}

RsMark *rs_drawing_arrowhead(RsDrawing *self, RsPoint tip, RsSide pointing) {
  double base = tip.y - pointing * ARROWHEAD_LENGTH;
  RsPoint notch = {tip.x, base + pointing * ARROWHEAD_LENGTH / 6};
  return add_band(
      self, RS_ROLE_LINE,
      (RsPoint[]){
          {tip.x - ARROWHEAD_HALF_WIDTH, base}, tip, {tip.x + ARROWHEAD_HALF_WIDTH, base}, notch});
}

static RsPoint on_circle(RsPoint centre, double radius, double turns) {
  return (RsPoint){centre.x + radius * sin(2 * G_PI * turns),
                   centre.y - radius * cos(2 * G_PI * turns)};
}

/* Three darts, each with three of its points, overlap so that no seam shows. */
void rs_drawing_star(RsDrawing *self, RsPoint centre, double radius) {
  for (int tip = 0; tip < 3; tip++)
    add_band(self, RS_ROLE_LINE,
             (RsPoint[]){on_circle(centre, radius, tip / 5.0),
                         on_circle(centre, radius, (tip + 2) / 5.0),
                         on_circle(centre, STAR_WAIST * radius, (tip + 2.5) / 5.0),
                         on_circle(centre, radius, (tip + 3) / 5.0)});
}

RsMark *rs_drawing_beam(RsDrawing *self, RsPoint from, RsPoint to, double thickness) {
  double half = thickness / 2;
  return add_band(self, RS_ROLE_STEM,
                  (RsPoint[]){{from.x, from.y - half},
                              {to.x, to.y - half},
                              {to.x, to.y + half},
                              {from.x, from.y + half}});
}

RsMark *rs_drawing_bow(RsDrawing *self, RsPoint from, RsPoint to, RsSide side, double rise) {
  RsPoint span = {to.x - from.x, to.y - from.y};
  double lift = side * rise * 4 / 3; /* a Bézier curve goes three quarters of the way */
  double shoulder = CLAMP(2.0 / MAX(span.x, 1), 0.12, 0.25); /* long bows are flatter on top */
  RsPoint points[] = {from,
                      {from.x + shoulder * span.x, from.y + shoulder * span.y + lift},
                      {to.x - shoulder * span.x, to.y - shoulder * span.y + lift},
                      to};
  RsMark *mark = rs_drawing_curve(self, points, BOW_THICKNESS);
  mark->shape = RS_SHAPE_BOW;
  return mark;
}

double rs_bow_rise(double length) {
  return CLAMP(0.25 + 0.07 * length, 0.35, 1.0);
}

/* A sharp or flat of the height of the capitals, a little raised. Returns its width. */
static double set_accidental(RsDrawing *drawing, RsRole role, RsTypeface typeface, RsGlyph glyph,
                             RsPoint origin) {
  double height = rs_typeface_height(typeface);
  double size = 0.42 * height;
  double bearing = 0.12 * height;
  RsBox box = rs_box_scaled(rs_glyph_box(glyph), size);
  RsPoint at = {origin.x + bearing - box.left, origin.y - 0.08 * height - box.bottom};
  if (drawing)
    rs_drawing_glyph(drawing, role, glyph, at, size);
  return box.right - box.left + 2 * bearing;
}

/* Only measures when `drawing` is NULL. */
static double set_name(RsDrawing *drawing, RsLettering *lettering, RsRole role, RsTypeface typeface,
                       const char *name, RsPoint origin) {
  RsPoint pen = origin;
  while (*name) {
    const char *end = name;
    while (*end && !g_str_has_prefix(end, "♯") && !g_str_has_prefix(end, "♭"))
      end = g_utf8_next_char(end);
    if (end == name) {
      RsGlyph glyph = g_str_has_prefix(name, "♯") ? RS_GLYPH_SHARP : RS_GLYPH_FLAT;
      pen.x += set_accidental(drawing, role, typeface, glyph, pen);
      end = g_utf8_next_char(name);
    } else {
      g_autofree char *run = g_strndup(name, end - name);
      const RsText *text = rs_lettering_text(lettering, typeface, run);
      if (drawing)
        rs_drawing_text(drawing, role, text, pen);
      pen.x += text->width;
    }
    name = end;
  }
  return pen.x - origin.x;
}

double rs_drawing_name(RsDrawing *self, RsRole role, RsTypeface typeface, const char *name,
                       RsPoint origin) {
  return set_name(self, self->lettering, role, typeface, name, origin);
}

double rs_name_width(RsLettering *lettering, RsTypeface typeface, const char *name) {
  return set_name(NULL, lettering, RS_ROLE_LABEL, typeface, name, (RsPoint){0});
}

/* A sloping beam reaches less far than its box along most of its length. */
static double beam_edge(const RsMark *beam, double x, RsSide side) {
  RsPoint from = beam->points[side == RS_ABOVE ? 0 : 3];
  RsPoint to = beam->points[side == RS_ABOVE ? 1 : 2];
  return from.y + (to.y - from.y) * CLAMP((x - from.x) / (to.x - from.x), 0, 1);
}

double rs_drawing_reach(const RsDrawing *self, guint end, double left, double right, RsSide side,
                        double floor) {
  double reach = side * floor;
  for (guint i = 0; i < end; i++) {
    const RsMark *mark = rs_drawing_mark(self, i);
    if (mark->box.right <= left || mark->box.left >= right)
      continue;
    double edge = side == RS_ABOVE ? -mark->box.top : mark->box.bottom;
    if (mark->shape == RS_SHAPE_BAND && mark->role == RS_ROLE_STEM)
      edge = fmax(side * beam_edge(mark, left, side), side * beam_edge(mark, right, side));
    reach = MAX(reach, edge);
  }
  return side * reach;
}

void rs_drawing_clear_of_rest(RsDrawing *self, guint first, RsSide side, double gap) {
  double distance = 0;
  for (guint i = first; i < self->marks->len; i++) {
    RsBox box = rs_box_grown(rs_drawing_mark(self, i)->box, SIDE_CLEARANCE, gap);
    double inner = side == RS_ABOVE ? box.bottom : box.top;
    double reach = rs_drawing_reach(self, first, box.left, box.right, side, inner);
    distance = MAX(distance, side * (reach - inner));
  }
  rs_drawing_move(self, first, 0, side * distance);
}

void rs_drawing_move(RsDrawing *self, guint first, double x, double y) {
  for (guint i = first; i < self->marks->len; i++) {
    RsMark *mark = rs_drawing_mark(self, i);
    mark->box = rs_box_moved(mark->box, x, y);
    for (int p = 0; p < 4; p++)
      mark->points[p] = (RsPoint){mark->points[p].x + x, mark->points[p].y + y};
  }
}

void rs_drawing_assign(RsDrawing *self, guint first, int event, int note) {
  for (guint i = first; i < self->marks->len; i++) {
    rs_drawing_mark(self, i)->event = event;
    rs_drawing_mark(self, i)->note = note;
  }
}

RsBox rs_drawing_bounds(const RsDrawing *self, guint first) {
  if (first >= self->marks->len)
    return (RsBox){0};
  RsBox bounds = rs_drawing_mark(self, first)->box;
  for (guint i = first + 1; i < self->marks->len; i++)
    bounds = rs_box_union(bounds, rs_drawing_mark(self, i)->box);
  return bounds;
}
