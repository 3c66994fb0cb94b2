/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Rhythm, on either stave: stems, flags, beams, tremolo strokes, triplets and rests. */
#pragma once

#include "notation/engrave/system.h"
#include "notation/metrics/values.h"

typedef struct {
  double x;
  double root; /* the y where it starts */
  double neck; /* the y from which its length counts: the head nearest to its tip */
  RsSide side; /* where it points */
  double tip;  /* set when it is drawn */
} RsStem;

/* `stems` has one for each event of the system. Under a tablature they are all of one length, but
 * for the short stem of a half note. */
void rs_stems_draw(RsSystem *system, RsStem *stems, bool on_staff);

/* Draws outside all that is there, on the side of the stems. */
void rs_stems_draw_triplets(RsSystem *system, const RsStem *stems);

void rs_stems_draw_tremolo(RsDrawing *drawing, RsPoint centre, int strokes);

/* `line_y` is the line that a half rest sits on, and `line_gap` the way to the one above it.
 * Free playing has a gap in place of a rest. */
void rs_rest_draw(RsSystem *system, int index, double middle_y, double line_y, double line_gap);
RsExtent rs_rest_extent(const RsScoreEvent *event);
