/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The room that one event takes on a line, and how the events of a line share its width. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* How far an event's ink reaches to either side of its middle. */
typedef struct {
  double left, right;
} RsExtent;

typedef struct {
  double lead;        /* from a bar line or clef before the event to its middle */
  double meter_width; /* the part of that which a time signature takes */
  double least_gap;   /* from its middle to that of the next, or to the bar line */
  double ideal_gap;
  double ink_gap; /* the least gap when a line ends here */
  int top_line;   /* see rs_staff_y() */
  bool ottava;    /* written an octave lower, under "8va" */
  bool stem_up;
} RsColumn;

static inline double rs_column_gap(const RsColumn *self, double stretch) {
  return MAX(self->least_gap, self->ideal_gap * stretch);
}

/* The stretch at which the gaps of the columns add up to `width`. */
double rs_columns_fit(const RsColumn *columns, int count, double width);
