/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The network of the review: each candidate attends to the others, by what they are like and by
 * how far they lie from it in time and pitch. tools/lab/train/notes/review.py trains it. */
#pragma once

#include "transcribe/notes/candidate.h"

/* Gives the chance that each candidate from `first` up to `end` is a note, from `chances[0]` on.
 * Those before and after are only their context. */
void rs_review_network_run(const RsCandidate *candidates, size_t count, size_t first, size_t end,
                           float *chances);
