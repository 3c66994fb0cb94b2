/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Arranges the note heads, accidentals and dots of one chord so that none touches another.
 * x is measured from the middle of the chord's main column of heads, and y from the top line. */
#pragma once

#include "notation/draw/drawing.h"
#include "notation/metrics/dimensions.h"
#include "notation/score/score.h"

#define RS_LEDGER_OVERHANG 0.32

typedef struct {
  RsPoint centre;
  RsGlyph glyph; /* a cross for a dead note, and a diamond for a harmonic */
  double size;
  bool shared;         /* the same pitch on another string has drawn this head already */
  double accidental_x; /* its origin, or NAN for none */
  double dot_y;
} RsHead;

typedef struct {
  double half_width;
  int count;
  RsHead heads[RS_MAX_EVENT_NOTES]; /* as the event's notes */
  double top, bottom;               /* the middles of the outer heads */
  double dot_x;
  double left, right; /* of all the ink, with ledger lines and a flag */
} RsHeads;

/* `top_line` is the rs_spelling_height() of the staff's top line. */
static inline double rs_staff_y(int top_line, RsSpelling spelling) {
  return (top_line - rs_spelling_height(spelling)) / 2.0;
}

/* The middle of the space that the dot of a note at `y` takes when it is alone. */
double rs_dot_y(double y);

/* The event is not a rest. */
void rs_heads_arrange(RsHeads *self, const RsScore *score, const RsScoreEvent *event, int top_line,
                      bool stem_up);

/* The ledger lines that a head at `centre` needs. */
void rs_ledgers_draw(RsDrawing *drawing, RsPoint centre, double half_length);
