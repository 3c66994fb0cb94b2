/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How much room the events of a bar need, and how they share a line.
 *
 * The gap after an event grows with its duration, and is never less than what keeps its ink clear
 * of the next event or the bar line, in either stave. */
#pragma once

#include "notation/draw/lettering.h"
#include "notation/engrave/page-style.h"
#include "notation/score/score.h"

/* What every part of the engraver works from. */
typedef struct {
  const RsScore *score;
  RsPageStyle style;
  RsLettering *lettering;
} RsEngraver;

typedef struct {
  double lead;      /* from a bar line or clef before the event to its middle */
  double least_gap; /* from its middle to that of the next, or to the bar line */
  double ideal_gap;
  double ink_gap; /* the least gap when a line ends here */
  int top_line;   /* see rs_staff_y() */
  bool ottava;    /* written an octave lower, under "8va" */
  bool stem_up;
} RsColumn;

typedef struct {
  guint64 hash; /* of the bar that was measured */
  double least_width;
  double ideal_width;
  RsColumn columns[]; /* one for each event */
} RsBarSpacing;

/* Free with g_free(). */
RsBarSpacing *rs_bar_spacing_new(const RsEngraver *engraver, int index);

static inline double rs_column_gap(const RsColumn *self, double stretch) {
  return MAX(self->least_gap, self->ideal_gap * stretch);
}

/* The stretch at which the gaps of the columns add up to `width`. */
double rs_columns_fit(const RsColumn *columns, int count, double width);
