/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds a note's partials among those of other notes. Private to timbre.
 *
 * Each spectral peak votes for every pair of B and tuning that would put a partial there, by the
 * log odds that it is no coincidence. The votes give a likelihood for each B, and where one stands
 * out a fit makes it exact. */
#pragma once

#include "transcribe/timbre/partial-series.h"
#include "transcribe/timbre/stiffness-meter.h"

typedef struct RsPartialVotes RsPartialVotes;

typedef struct {
  RsStiffness stiffness;
  float score; /* the winner's votes: about 3 for each partial that stands alone */
} RsVoteResult;

RsPartialVotes *rs_partial_votes_new(void);
void rs_partial_votes_free(RsPartialVotes *self);

/* Call this whenever the spectrum changes. Until then, peaks that one note was fitted to count for
 * less in the next. */
void rs_partial_votes_forget(RsPartialVotes *self);

/* Does not allocate. */
RsVoteResult rs_partial_votes_count(RsPartialVotes *self, const RsPowerSpectrum *spectrum,
                                    const RsStiffnessQuery *query);
