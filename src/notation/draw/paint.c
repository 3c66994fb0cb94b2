/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/draw/paint.h"

#include <math.h>

#define BOW_END_THICKNESS 0.06
#define TINT_MARGIN_X 0.3
#define TINT_MARGIN_Y 0.18
#define TINT_RADIUS 0.4

typedef struct {
  cairo_t *cr;
  double pixels_per_space; /* 0 on a surface without pixels */
  RsPoint origin;          /* of the drawing, in pixels */
  RsBox visible;           /* marks outside this are not painted */
  RsColour colour;         /* of the source */
} Painter;

static void set_colour(Painter *self, RsColour colour) {
  if (colour.red == self->colour.red && colour.green == self->colour.green &&
      colour.blue == self->colour.blue && colour.alpha == self->colour.alpha)
    return;
  self->colour = colour;
  cairo_set_source_rgba(self->cr, colour.red, colour.green, colour.blue, colour.alpha);
}

static double whole_pixels(double length) {
  return MAX(round(length), 1);
}

/* Moves the drawing by under a pixel, so that the middle of a staff line is that of its pixels. */
static void align_to_pixels(Painter *self) {
  cairo_surface_t *target = cairo_get_target(self->cr);
  if (cairo_surface_get_type(target) != CAIRO_SURFACE_TYPE_IMAGE)
    return;
  cairo_matrix_t matrix;
  cairo_get_matrix(self->cr, &matrix);
  if (matrix.xx <= 0 || matrix.xx != matrix.yy)
    return;
  double scale; /* pixels to a unit of the surface */
  cairo_surface_get_device_scale(target, &scale, NULL);
  self->pixels_per_space = matrix.xx * scale;
  double line = whole_pixels(RS_STAFF_LINE_THICKNESS * self->pixels_per_space);
  self->origin = (RsPoint){round(matrix.x0 * scale), round(matrix.y0 * scale) + fmod(line, 2) / 2};
  matrix.x0 = self->origin.x / scale;
  matrix.y0 = self->origin.y / scale;
  cairo_set_matrix(self->cr, &matrix);
}

/* Thin lines keep one thickness wherever they fall; long ones keep both their ends. */
static void fit_span(double scale, double origin, double *from, double *to) {
  double start = origin + *from * scale;
  double end = origin + *to * scale;
  bool thin = *to - *from < 0.6;
  double length = thin ? whole_pixels(end - start) : round(end) - round(start);
  start = round(thin ? (start + end - length) / 2 : start);
  *from = (start - origin) / scale;
  *to = (start + length - origin) / scale;
}

static void paint_rule(const Painter *self, RsBox box) {
  if (self->pixels_per_space > 0) {
    fit_span(self->pixels_per_space, self->origin.x, &box.left, &box.right);
    fit_span(self->pixels_per_space, self->origin.y, &box.top, &box.bottom);
  }
  cairo_rectangle(self->cr, box.left, box.top, box.right - box.left, box.bottom - box.top);
  cairo_fill(self->cr);
}

static void paint_band(cairo_t *cr, const RsPoint corners[4]) {
  for (int i = 0; i < 4; i++)
    cairo_line_to(cr, corners[i].x, corners[i].y);
  cairo_fill(cr);
}

static void paint_curve(cairo_t *cr, const RsPoint p[4], double thickness) {
  cairo_move_to(cr, p[0].x, p[0].y);
  cairo_curve_to(cr, p[1].x, p[1].y, p[2].x, p[2].y, p[3].x, p[3].y);
  cairo_set_line_width(cr, thickness);
  cairo_stroke(cr);
}

static void paint_bow(cairo_t *cr, const RsPoint p[4], double thickness) {
  double end = BOW_END_THICKNESS / 2;
  double swell = end + (thickness / 2 - end) * 4 / 3;
  cairo_move_to(cr, p[0].x, p[0].y - end);
  cairo_curve_to(cr, p[1].x, p[1].y - swell, p[2].x, p[2].y - swell, p[3].x, p[3].y - end);
  cairo_line_to(cr, p[3].x, p[3].y + end);
  cairo_curve_to(cr, p[2].x, p[2].y + swell, p[1].x, p[1].y + swell, p[0].x, p[0].y + end);
  cairo_fill(cr);
}

static void paint_circle(cairo_t *cr, RsBox box, double thickness) {
  RsPoint centre = rs_box_centre(box);
  cairo_arc(cr, centre.x, centre.y, (box.right - box.left - thickness) / 2, 0, 2 * G_PI);
  cairo_set_line_width(cr, thickness);
  cairo_stroke(cr);
}

static void paint_tint(cairo_t *cr, RsBox ink) {
  RsBox inner = rs_box_grown(ink, TINT_MARGIN_X - TINT_RADIUS, TINT_MARGIN_Y - TINT_RADIUS);
  cairo_arc(cr, inner.right, inner.bottom, TINT_RADIUS, 0, G_PI / 2);
  cairo_arc(cr, inner.left, inner.bottom, TINT_RADIUS, G_PI / 2, G_PI);
  cairo_arc(cr, inner.left, inner.top, TINT_RADIUS, G_PI, 3 * G_PI / 2);
  cairo_arc(cr, inner.right, inner.top, TINT_RADIUS, 3 * G_PI / 2, 2 * G_PI);
  cairo_fill(cr);
}

static void paint_mark(const Painter *self, const RsMark *mark) {
  switch (mark->shape) {
  case RS_SHAPE_RULE:
    paint_rule(self, mark->box);
    break;
  case RS_SHAPE_GLYPH:
    rs_glyph_show(self->cr, mark->glyph, mark->points[0], mark->size);
    break;
  case RS_SHAPE_TEXT:
    rs_text_show(mark->text, self->cr, mark->points[0]);
    break;
  case RS_SHAPE_BAND:
    paint_band(self->cr, mark->points);
    break;
  case RS_SHAPE_CURVE:
    paint_curve(self->cr, mark->points, mark->size);
    break;
  case RS_SHAPE_BOW:
    paint_bow(self->cr, mark->points, mark->size);
    break;
  case RS_SHAPE_CIRCLE:
    paint_circle(self->cr, mark->box, mark->size);
    break;
  }
}

/* Staff lines and tints lie under all the rest. */
static void paint_ground(Painter *self, const RsMark *mark, RsInk ink) {
  if (mark->role == RS_ROLE_STAFF_LINE) {
    set_colour(self, ink.ink);
    paint_mark(self, mark);
  } else if (ink.tint.alpha > 0) {
    set_colour(self, ink.tint);
    paint_tint(self->cr, mark->box);
  }
}

void rs_paint(cairo_t *cr, const RsDrawing *drawing, RsInkFunc choose_ink, void *user_data) {
  static const RsInk black = {.ink.alpha = 1};
  Painter self = {.cr = cr, .colour.alpha = -1};
  cairo_save(cr);
  cairo_new_path(cr);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  align_to_pixels(&self);
  cairo_clip_extents(cr, &self.visible.left, &self.visible.top, &self.visible.right,
                     &self.visible.bottom);
  self.visible = rs_box_grown(self.visible, RS_PAINT_OVERSHOOT, RS_PAINT_OVERSHOOT);
  for (guint i = 0; i < drawing->marks->len; i++) {
    const RsMark *mark = rs_drawing_mark(drawing, i);
    if (rs_box_overlaps(mark->box, self.visible))
      paint_ground(&self, mark, choose_ink ? choose_ink(mark, user_data) : black);
  }
  for (guint i = 0; i < drawing->marks->len; i++) {
    const RsMark *mark = rs_drawing_mark(drawing, i);
    if (mark->role == RS_ROLE_STAFF_LINE || !rs_box_overlaps(mark->box, self.visible))
      continue;
    set_colour(&self, (choose_ink ? choose_ink(mark, user_data) : black).ink);
    paint_mark(&self, mark);
  }
  cairo_restore(cr);
}
