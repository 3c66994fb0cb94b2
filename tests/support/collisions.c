/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/collisions.h"

#include <math.h>

/* Boxes are round the ink, so corners may share this much without any of it touching. */
#define TOLERANCE 0.03
#define SIDE_OVERHANG 1.0 /* of the bracket */

static bool is_word(const RsMark *mark) {
  return mark->role == RS_ROLE_LABEL || mark->role == RS_ROLE_CHORD_NAME;
}

static bool is_solid(const RsMark *mark) {
  return is_word(mark) || mark->role == RS_ROLE_HEAD || mark->role == RS_ROLE_FRET ||
         mark->role == RS_ROLE_SYMBOL;
}

/* The part of a mark that lies over or under a box: less than the whole, for a sloping beam. */
static RsBox part_facing(const RsMark *mark, RsBox other) {
  if (mark->shape != RS_SHAPE_BAND || mark->role != RS_ROLE_STEM)
    return mark->box;
  const RsPoint *corners = mark->points;
  double slope = (corners[1].y - corners[0].y) / (corners[1].x - corners[0].x);
  double left = slope * (fmax(other.left, mark->box.left) - corners[0].x);
  double right = slope * (fmin(other.right, mark->box.right) - corners[0].x);
  return (RsBox){mark->box.left, corners[0].y + fmin(left, right), mark->box.right,
                 corners[3].y + fmax(left, right)};
}

/* The heads of a chord nest: a third apart, or a second apart on two sides of the stem. */
static bool heads_nest(const RsMark *a, const RsMark *b) {
  return fabs(a->points[0].y - b->points[0].y) >= 1 ||
         fmin(a->box.right, b->box.right) - fmax(a->box.left, b->box.left) <= 0.2;
}

static bool is_own_stem(const RsMark *head, const RsMark *stem) {
  double x = rs_box_centre(stem->box).x;
  return stem->shape == RS_SHAPE_RULE &&
         fmin(fabs(x - head->box.left), fabs(x - head->box.right)) < 0.1;
}

static bool collides(const RsMark *solid, const RsMark *other) {
  if (!rs_box_overlaps(rs_box_grown(solid->box, -TOLERANCE, -TOLERANCE),
                       part_facing(other, solid->box)))
    return false;
  if (solid->role == RS_ROLE_HEAD && other->role == RS_ROLE_HEAD)
    return solid->event != other->event || !heads_nest(solid, other);
  if (other->role == RS_ROLE_STEM)
    return solid->role != RS_ROLE_HEAD || !is_own_stem(solid, other);
  if (other->role == RS_ROLE_STAFF_LINE)
    return is_word(solid) || solid->role == RS_ROLE_FRET;
  return other->role != RS_ROLE_LINE || is_word(solid);
}

static bool strays(const RsMark *mark, const RsRow *row, double page_width) {
  return !(mark->box.left >= -SIDE_OVERHANG && mark->box.right <= page_width + SIDE_OVERHANG &&
           mark->box.top >= -row->origin && mark->box.bottom <= row->height - row->origin &&
           mark->box.left <= mark->box.right);
}

static char *describe(const RsMark *mark) {
  return g_strdup_printf("role %d, shape %d, glyph %d “%s” (%.2f %.2f to %.2f %.2f)", mark->role,
                         mark->shape, mark->glyph,
                         mark->text ? pango_layout_get_text(mark->text->layout) : "",
                         mark->box.left, mark->box.top, mark->box.right, mark->box.bottom);
}

static int report(const RsRow *row, const RsMark *mark, const RsMark *other) {
  g_autofree char *what = describe(mark);
  g_autofree char *where = other ? describe(other) : g_strdup("the edge");
  g_message("Row from %d: %s meets %s", row->first, what, where);
  return 1;
}

int rs_count_collisions(const RsRow *row, double page_width) {
  int count = 0;
  for (guint i = 0; i < row->drawing->marks->len; i++) {
    const RsMark *mark = rs_drawing_mark(row->drawing, i);
    if (strays(mark, row, page_width))
      count += report(row, mark, NULL);
    for (guint j = 0; is_solid(mark) && j < row->drawing->marks->len; j++) {
      const RsMark *other = rs_drawing_mark(row->drawing, j);
      if ((j > i || !is_solid(other)) && collides(mark, other))
        count += report(row, mark, other);
    }
  }
  return count;
}
