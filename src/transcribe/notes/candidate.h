/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Every peak of the final head's onset chance, however weak, described for the review. Training
 * calls this same code. */
#pragma once

#include "transcribe/notes/note-decoder.h"

enum {
  RS_CANDIDATE_STATE = 48, /* the width of the note network */
  RS_CANDIDATE_FEATURES = RS_CANDIDATE_STATE + 33,
  RS_CANDIDATE_PAST = 24, /* frames before a peak, and after it, that its features come from */
  RS_CANDIDATE_FUTURE = 35,
};

/* What the note network held for a pitch, at a frame where it may have begun. */
typedef struct {
  gint64 frame;
  int row;
  int16_t state[RS_CANDIDATE_STATE];
} RsImpression;

typedef struct {
  gint64 frame;
  int row;
  float features[RS_CANDIDATE_FEATURES]; /* the first is the logit of the peak's strength */
} RsCandidate;

/* Appends those of the frame that the network has just taken, whose final head gave `chances`. */
void rs_impressions_gather(GArray *impressions, const RsNetwork *network, const RsChances *chances,
                           gint64 frame);

/* False if the impression is not at a peak. Its frame is at `place` among the `count` frames, and
 * outside those is silence. */
bool rs_candidate_describe(RsCandidate *self, const RsImpression *impression,
                           const RsEvidence *frames, size_t count, gint64 place, bool for_bass);
