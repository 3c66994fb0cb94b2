/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/fretboard/fretboard-neck.h"

#include "app/widgets/paint.h"

#include <math.h>

/* A real neck halves in 12 frets, which leaves the top ones too narrow to click. */
#define FRETS_TO_HALVE 24.0
#define LONGEST_NECK 1240
#define WIDEST_STRING_GAP 40
#define MARGIN 10
#define HEAD_LENGTH 32 /* behind the nut, where open strings are shown */
#define HEEL_LENGTH 8
#define LEAST_RADIUS 8 /* of a dot whose name can be read */
#define CORNER 7
#define GRAIN_LINES 70
#define LOWEST_PLAIN_PITCH 55 /* strings below the G are wound */

RsNeck rs_neck_lay_out(const RsInstrument *instrument, bool left_handed, int width, int height) {
  double whole = fmin(width - 2 * MARGIN, LONGEST_NECK);
  double across = height - RS_NECK_HEADER - RS_NECK_FOOTER;
  return (RsNeck){
      .instrument = *instrument,
      .left_handed = left_handed,
      .width = width,
      .nut_x = round((width - whole) / 2 + HEAD_LENGTH),
      .length = whole - HEAD_LENGTH - HEEL_LENGTH,
      .string_gap = fmin(floor(across / instrument->string_count), WIDEST_STRING_GAP),
  };
}

static double wire_x(const RsNeck *self, int fret_from_nut) {
  double share = (1 - exp2(-fret_from_nut / FRETS_TO_HALVE)) /
                 (1 - exp2(-self->instrument.frets / FRETS_TO_HALVE));
  return round(self->nut_x + self->length * share);
}

static double space_x(const RsNeck *self, int fret_from_nut) {
  if (fret_from_nut == 0)
    return self->nut_x - HEAD_LENGTH / 2.0 - 2;
  return (wire_x(self, fret_from_nut - 1) + wire_x(self, fret_from_nut)) / 2;
}

static double handed(const RsNeck *self, double x) {
  return self->left_handed ? self->width - x : x;
}

static double head_x(const RsNeck *self) {
  return self->nut_x - HEAD_LENGTH;
}

static double heel_x(const RsNeck *self) {
  return self->nut_x + self->length + HEEL_LENGTH;
}

double rs_neck_x(const RsNeck *self, int fret) {
  return handed(self, space_x(self, fret + self->instrument.capo));
}

double rs_neck_y(const RsNeck *self, int string) {
  return RS_NECK_HEADER + (string - 0.5) * self->string_gap;
}

double rs_neck_bottom(const RsNeck *self) {
  return RS_NECK_HEADER + self->instrument.string_count * self->string_gap;
}

double rs_neck_radius(const RsNeck *self, int fret) {
  int from_nut = MAX(fret + self->instrument.capo, 1);
  double space = wire_x(self, from_nut) - wire_x(self, from_nut - 1);
  return fmin(fmax(self->string_gap * 0.47, LEAST_RADIUS), fmax(space * 0.55, LEAST_RADIUS));
}

bool rs_neck_find(const RsNeck *self, double x, double y, int *string, int *fret) {
  x = handed(self, x);
  if (x < head_x(self) || x > heel_x(self) || y < RS_NECK_HEADER || y >= rs_neck_bottom(self))
    return false;
  int from_nut = self->instrument.capo;
  while (from_nut < self->instrument.frets && x > wire_x(self, from_nut))
    from_nut++;
  *fret = from_nut - self->instrument.capo;
  *string = 1 + (int)((y - RS_NECK_HEADER) / self->string_gap);
  return true;
}

bool rs_neck_has_inlay(int fret_from_nut) {
  int in_octave = fret_from_nut % 12;
  return fret_from_nut > 0 &&
         (in_octave == 0 || (in_octave % 2 && in_octave > 1 && in_octave < 11));
}

static void mirror(const RsNeck *self, cairo_t *cr) {
  cairo_translate(cr, handed(self, 0), 0);
  cairo_scale(cr, self->left_handed ? -1 : 1, 1);
}

static void add_stop(cairo_pattern_t *pattern, double offset, guint32 rgb) {
  cairo_pattern_add_color_stop_rgb(pattern, offset, (rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0,
                                   (rgb & 255) / 255.0);
}

/* Fills the path so that it looks rounded between two points. */
static void fill_rounded(cairo_t *cr, double x0, double y0, double x1, double y1, guint32 near,
                         guint32 lit, guint32 far) {
  cairo_pattern_t *pattern = cairo_pattern_create_linear(x0, y0, x1, y1);
  add_stop(pattern, 0, near);
  add_stop(pattern, 0.4, lit);
  add_stop(pattern, 1, far);
  cairo_set_source(cr, pattern);
  cairo_fill(cr);
  cairo_pattern_destroy(pattern);
}

static void draw_grain(const RsNeck *self, cairo_t *cr) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1959);
  for (int i = 0; i < GRAIN_LINES; i++) {
    double x = g_rand_double_range(random, -self->width / 3, self->width);
    double y = g_rand_double_range(random, RS_NECK_HEADER, rs_neck_bottom(self));
    double third = g_rand_double_range(random, 0.1, 0.3) * self->width;
    double sway = g_rand_double_range(random, -4, 4);
    cairo_move_to(cr, x, y);
    cairo_curve_to(cr, x + third, y + sway, x + 2 * third, y - sway, x + 3 * third, y + sway / 2);
    cairo_set_line_width(cr, g_rand_double_range(random, 0.5, 2.2));
    if (i % 3)
      cairo_set_source_rgba(cr, 0.07, 0.03, 0.02, g_rand_double_range(random, 0.06, 0.2));
    else
      cairo_set_source_rgba(cr, 0.62, 0.4, 0.26, g_rand_double_range(random, 0.04, 0.1));
    cairo_stroke(cr);
  }
}

static void draw_pearl(const RsNeck *self, cairo_t *cr, int fret_from_nut, double y) {
  double x = space_x(self, fret_from_nut);
  double radius = fmin(self->string_gap * 0.23, (wire_x(self, fret_from_nut) - x) * 0.5);
  cairo_arc(cr, x, y, radius, 0, 2 * G_PI);
  fill_rounded(cr, x - radius, y - radius, x + radius, y + radius, 0xb9c4c6, 0xe4ded2, 0xa89ca0);
}

static void draw_inlays(const RsNeck *self, cairo_t *cr) {
  double middle = (RS_NECK_HEADER + rs_neck_bottom(self)) / 2;
  for (int fret = 1; fret <= self->instrument.frets; fret++) {
    if (fret % 12 == 0) {
      draw_pearl(self, cr, fret, middle - self->string_gap);
      draw_pearl(self, cr, fret, middle + self->string_gap);
    } else if (rs_neck_has_inlay(fret)) {
      draw_pearl(self, cr, fret, middle);
    }
  }
}

static void shade_between(const RsNeck *self, cairo_t *cr, double from, double to, double alpha) {
  cairo_rectangle(cr, from, 0, to - from, rs_neck_bottom(self));
  cairo_set_source_rgba(cr, 0, 0, 0, alpha);
  cairo_fill(cr);
}

static void draw_wires(const RsNeck *self, cairo_t *cr) {
  double half = self->length > 600 ? 1.5 : 1;
  for (int fret = 1; fret <= self->instrument.frets; fret++) {
    double x = wire_x(self, fret);
    shade_between(self, cr, x, x + 2 * half, 0.3);
    cairo_rectangle(cr, x - half, 0, 2 * half, rs_neck_bottom(self));
    fill_rounded(cr, x - half, 0, x + half, 0, 0x8f8c86, 0xd9d6cf, 0x6b6862);
  }
  shade_between(self, cr, head_x(self), self->nut_x + 2, 0.4);
  cairo_rectangle(cr, self->nut_x - 5, 0, 6, rs_neck_bottom(self));
  fill_rounded(cr, self->nut_x - 5, 0, self->nut_x + 1, 0, 0xcfc5ab, 0xf6f0de, 0xd8ceb4);
}

static void draw_capo(const RsNeck *self, cairo_t *cr) {
  double x = space_x(self, self->instrument.capo);
  double half = fmin(10, wire_x(self, self->instrument.capo) - x - 1);
  rs_paint_rounded_box(cr, x - half, RS_NECK_HEADER - 4, 2 * half,
                       rs_neck_bottom(self) - RS_NECK_HEADER + 8, half);
  fill_rounded(cr, x - half, 0, x + half, 0, 0x1c1c20, 0x55555c, 0x151518);
}

void rs_neck_draw(const RsNeck *self, cairo_t *cr) {
  double across = rs_neck_bottom(self) - RS_NECK_HEADER;
  double along = heel_x(self) - head_x(self);
  cairo_save(cr);
  mirror(self, cr);
  for (int spread = 1; spread <= 3; spread++) {
    rs_paint_rounded_box(cr, head_x(self) - spread + 1, RS_NECK_HEADER - spread + 2,
                         along + 2 * spread - 2, across + 2 * spread - 2, CORNER + spread);
    cairo_set_source_rgba(cr, 0, 0, 0, 0.1);
    cairo_fill(cr);
  }
  cairo_save(cr);
  rs_paint_rounded_box(cr, head_x(self), RS_NECK_HEADER, along, across, CORNER);
  cairo_clip_preserve(cr);
  fill_rounded(cr, 0, RS_NECK_HEADER, 0, rs_neck_bottom(self), 0x3d271d, 0x523527, 0x342018);
  draw_grain(self, cr);
  draw_inlays(self, cr);
  draw_wires(self, cr);
  if (self->instrument.capo > 0)
    shade_between(self, cr, head_x(self), space_x(self, self->instrument.capo), 0.4);
  cairo_restore(cr);
  if (self->instrument.capo > 0)
    draw_capo(self, cr);
  cairo_restore(cr);
}

static void stroke_through(const RsNeck *self, cairo_t *cr, double from_x, double x, double y,
                           double push) {
  cairo_move_to(cr, from_x, from_x < x ? y : y + push);
  cairo_line_to(cr, x, y + push);
  cairo_line_to(cr, heel_x(self), y + push * 0.4); /* the bridge lies beyond the picture */
  cairo_stroke(cr);
}

void rs_neck_draw_string(const RsNeck *self, cairo_t *cr, int string, int fret, double push,
                         double glow) {
  int pitch = self->instrument.open_pitches[string - 1];
  double gauge = CLAMP(exp2((64 - pitch) / 17.0), 1, 4);
  double x = fmax(space_x(self, fret + self->instrument.capo), self->nut_x);
  double y = floor(rs_neck_y(self, string)) + 0.5;
  cairo_save(cr);
  mirror(self, cr);
  cairo_set_line_width(cr, gauge);
  cairo_set_source_rgba(cr, 0, 0, 0, 0.35);
  stroke_through(self, cr, self->nut_x - 5, x, y + gauge / 2 + 1.5, push);
  if (pitch < LOWEST_PLAIN_PITCH)
    cairo_set_source_rgb(cr, 0.78, 0.66, 0.48);
  else
    cairo_set_source_rgb(cr, 0.82, 0.82, 0.83);
  stroke_through(self, cr, self->nut_x - 5, x, y, push);
  if (pitch < LOWEST_PLAIN_PITCH) {
    cairo_set_line_width(cr, gauge / 3);
    cairo_set_source_rgba(cr, 1, 0.96, 0.86, 0.6);
    stroke_through(self, cr, self->nut_x - 5, x, y - gauge / 4, push);
  }
  for (int halo = 0; glow > 0 && halo < 3; halo++) {
    cairo_set_line_width(cr, gauge + 2.5 * halo);
    cairo_set_source_rgba(cr, 1, 0.78, 0.3, glow * (halo ? 0.16 : 0.9));
    stroke_through(self, cr, x, x, y, push);
  }
  cairo_restore(cr);
}
