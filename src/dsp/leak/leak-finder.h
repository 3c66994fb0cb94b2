/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds whether a known sound is in a recording, and where, by generalised cross-correlation with
 * the phase transform (GCC-PHAT). Whitening keeps a guitar in the same key from counting. */
#pragma once

#include "dsp/signal.h"

enum {
  RS_LEAK_FINDER_HEARD = 8192,
  RS_LEAK_FINDER_REACH = 4096, /* the largest lag, either way */
  RS_LEAK_FINDER_KNOWN = RS_LEAK_FINDER_HEARD + 2 * RS_LEAK_FINDER_REACH,
};

typedef struct RsLeakFinder RsLeakFinder;

RsLeakFinder *rs_leak_finder_new(void);
void rs_leak_finder_free(RsLeakFinder *self);

/* None of the following allocates. */

void rs_leak_finder_reset(RsLeakFinder *self);

/* Compares the RS_LEAK_FINDER_HEARD samples before `end` with `known`, which has
 * RS_LEAK_FINDER_REACH more on either side. What the last few calls saw counts too. If the
 * sound is there, `ahead` is how many samples further on it is in the recording than in `known`. */
bool rs_leak_finder_compare(RsLeakFinder *self, const RsSignal *recording, gint64 end,
                            const float *known, int *ahead);
