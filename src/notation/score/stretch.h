/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A run of bars in one metre. Rhythm is worked out a stretch at a time, in ticks from its start, so
 * that its bar lines fall on multiples of one length. */
#pragma once

#include "notation/score/ticks.h"

typedef struct {
  const RsBeatGrid *grid;
  RsBar first;
  int ticks;      /* to the next stretch; G_MAXINT for the last */
  int most_ticks; /* later times count as this, so that no grid makes a score without end */
} RsStretch;

/* The RsStretch of each metre from a bar on, which together count no more than about `most_ticks`.
 * They use the grid until they are freed. (transfer full) */
GArray *rs_stretches_find(const RsBeatGrid *grid, RsBar first, int most_ticks);

/* 0 for a time before the stretch. After it, its beats go on. */
double rs_stretch_ticks_at(const RsStretch *self, double seconds);
double rs_stretch_seconds_at(const RsStretch *self, int tick);

/* The bar that a tick lies in. */
RsBar rs_stretch_bar_at(const RsStretch *self, int tick);
