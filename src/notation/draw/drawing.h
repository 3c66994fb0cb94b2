/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A list of marks with known extents. Engraving makes one, and sets things clear of each other by
 * asking it what is already there. Painting and hit testing only read it. */
#pragma once

#include "notation/draw/glyphs.h"
#include "notation/draw/lettering.h"

#define RS_STAFF_LINE_THICKNESS 0.1
#define RS_THIN_LINE 0.12

typedef enum {
  RS_SHAPE_RULE,   /* its box */
  RS_SHAPE_GLYPH,  /* at points[0], scaled by `size` */
  RS_SHAPE_TEXT,   /* at points[0] */
  RS_SHAPE_BAND,   /* four corners, clockwise from the top left */
  RS_SHAPE_CURVE,  /* a Bézier curve, `size` thick */
  RS_SHAPE_BOW,    /* the same, tapering to its ends */
  RS_SHAPE_CIRCLE, /* the outline inside its box */
} RsShape;

/* What a mark means. */
typedef enum {
  RS_ROLE_STAFF_LINE,
  RS_ROLE_BAR_LINE,
  RS_ROLE_LINE, /* ledger lines, ties, slurs, slides, arrows and grids, which may cross others */
  RS_ROLE_STEM, /* with its flag, beams and tremolo */
  RS_ROLE_HEAD,
  RS_ROLE_FRET,
  RS_ROLE_SYMBOL, /* clefs, signatures, accidentals, dots and rests */
  RS_ROLE_LABEL,
  RS_ROLE_CHORD_NAME,
} RsRole;

typedef struct {
  RsShape shape;
  RsRole role;
  int event; /* counted from the first of its system, or -1 */
  int note;  /* counted from the first of its event, or -1 */
  RsGlyph glyph;
  const RsText *text;
  double size;
  RsPoint points[4];
  RsBox box;
} RsMark;

typedef struct {
  GArray *marks; /* RsMark */
  RsLettering *lettering;
} RsDrawing;

typedef enum { RS_ABOVE = -1, RS_BELOW = 1 } RsSide;

/* The lettering must outlive the drawing. */
RsDrawing *rs_drawing_new(RsLettering *lettering);
void rs_drawing_free(RsDrawing *self);

static inline RsMark *rs_drawing_mark(const RsDrawing *self, guint index) {
  return &g_array_index(self->marks, RsMark, index);
}

/* Each returns the new mark, which lasts until the next is added. */
RsMark *rs_drawing_rule(RsDrawing *self, RsRole role, RsBox box);
RsMark *rs_drawing_horizontal(RsDrawing *self, RsRole role, double left, double right, double y,
                              double thickness);
RsMark *rs_drawing_vertical(RsDrawing *self, RsRole role, double x, double y1, double y2,
                            double thickness);
RsMark *rs_drawing_glyph(RsDrawing *self, RsRole role, RsGlyph glyph, RsPoint origin, double size);
RsMark *rs_drawing_text(RsDrawing *self, RsRole role, const RsText *text, RsPoint origin);
RsMark *rs_drawing_line(RsDrawing *self, RsPoint from, RsPoint to, double thickness);
RsMark *rs_drawing_curve(RsDrawing *self, const RsPoint points[4], double thickness);
RsMark *rs_drawing_circle(RsDrawing *self, RsPoint centre, double radius);
RsMark *rs_drawing_arrowhead(RsDrawing *self, RsPoint tip, RsSide pointing);

/* Five-pointed and filled, as several marks. */
void rs_drawing_star(RsDrawing *self, RsPoint centre, double radius);

/* A beam, along the line through its middle. */
RsMark *rs_drawing_beam(RsDrawing *self, RsPoint from, RsPoint to, double thickness);

/* A tie or slur, which bulges by `rise` to one side. */
RsMark *rs_drawing_bow(RsDrawing *self, RsPoint from, RsPoint to, RsSide side, double rise);

/* The usual rise for a bow of this length. */
double rs_bow_rise(double length);

/* Text whose ♯ and ♭ come from the music font. Returns its width. */
double rs_drawing_name(RsDrawing *self, RsRole role, RsTypeface typeface, const char *name,
                       RsPoint origin);
double rs_name_width(RsLettering *lettering, RsTypeface typeface, const char *name);

/* The y of the outermost ink between two x, on one side, of the marks before `end`. It is at least
 * as far out as `floor`. */
double rs_drawing_reach(const RsDrawing *self, guint end, double left, double right, RsSide side,
                        double floor);

/* Moves the marks from `first` on, together, outwards until they are `gap` clear of the others. */
void rs_drawing_clear_of_rest(RsDrawing *self, guint first, RsSide side, double gap);

/* Moves the marks from `first` on. */
void rs_drawing_move(RsDrawing *self, guint first, double x, double y);

/* Says whose the marks from `first` on are. */
void rs_drawing_assign(RsDrawing *self, guint first, int event, int note);

/* Of the marks from `first` on; all zeros when there are none. */
RsBox rs_drawing_bounds(const RsDrawing *self, guint first);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsDrawing, rs_drawing_free)
