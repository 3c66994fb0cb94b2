/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Counts fitted beats into bars. A metre scores for rhythms that repeat from bar to bar, and a
 * downbeat for the accents on it. Onsets alone can mistake an off-beat for the beat, so the
 * downbeat may lie between the given beats. */
#pragma once

#include "transcribe/rhythm/accents.h"
#include "transcribe/rhythm/pulse.h"

#define RS_NEAR_ZERO_SECONDS 0.05

typedef struct {
  const GArray *strikes;
  const RsAccent *accents;
  RsMeter meter;     /* all zeros when it is to be found */
  double zero_score; /* for a bar line near 0 s, where a take from a DAW has one */
} RsBarEvidence;

/* Makes `grid` from the beats, and returns its score, which adds to that of their fit. Bar 1 is
 * the one with the first strike, unless that is a pickup. After a pause the bars start afresh. */
double rs_bar_finder_run(const RsBarEvidence *evidence, const GArray *beats, RsPulse pulse,
                         RsBeatGrid *grid);
