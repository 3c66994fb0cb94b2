/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Between places on a layout and times and notes of its score. These engrave the row they need. */
#pragma once

#include "notation/engrave/layout.h"

/* Indices are the score's, or RS_SCORE_NONE. */
typedef struct {
  int event;      /* the nearest; none outside the music */
  int note;       /* the head or fret that is pointed at */
  int chord;      /* the name that is pointed at */
  int string;     /* the nearest, or 0 outside the tablature */
  double seconds; /* under the point, which may be between events */
  RsBox box;      /* of the note or name, on the layout */
} RsHit;

RsHit rs_layout_hit(RsLayout *self, RsPoint point);

int rs_layout_row_at_time(const RsLayout *self, double seconds);

/* Kept within the line, for times outside it. */
double rs_system_x_at(const RsSystem *self, double seconds);

/* The times that a row of music covers. */
double rs_layout_row_start(const RsLayout *self, const RsRow *row);
double rs_layout_row_end(const RsLayout *self, const RsRow *row);
