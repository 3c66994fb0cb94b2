/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How an idea sits on its beats: whether it swings, and how tightly it is played. */
#pragma once

#include "notation/score/ticks.h"

typedef struct {
  RsSwing swing;
  int pair_ticks; /* the length of a swung pair; 0 without swing */
  double delay;   /* ticks by which the second of a pair comes late */
  double spread;  /* the standard deviation of timing, in ticks */
  bool mechanical;
} RsFeel;

/* `played` holds the strikes' places in ticks from a bar line, rising. Follows the grid's
 * choice of swing. */
RsFeel rs_feel_measure(const RsBeatGrid *grid, const double *played, guint count);
