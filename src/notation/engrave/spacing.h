/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How much room the events of a bar need.
 *
 * The gap after an event grows with its duration, and is never less than what keeps its ink clear
 * of the next event or the bar line, in either stave. */
#pragma once

#include "notation/metrics/column.h"
#include "notation/metrics/engraver.h"

typedef struct {
  guint64 hash; /* of the bar that was measured */
  double least_width;
  double ideal_width;
  RsColumn columns[]; /* one for each event */
} RsBarSpacing;

/* Free with g_free(). */
RsBarSpacing *rs_bar_spacing_new(const RsEngraver *engraver, int index);
