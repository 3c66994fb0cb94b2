/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a take's pitches and stray ring say for and against a tuning. The strings that its notes
 * were given play no part. */
#pragma once

#include "music/take.h"

typedef enum {
  RS_CUE_TOO_LOW,      /* notes under the lowest string */
  RS_CUE_LOWEST_OPEN,  /* the lowest note is the lowest string */
  RS_CUE_UNUSED_FRETS, /* under the lowest note */
  RS_CUE_IMPOSSIBLE,   /* shapes that no hand can hold */
  RS_CUE_EFFORT,       /* of holding the others, beyond that of a barre chord */
  RS_CUE_OPEN_CHORDS,  /* chords such as C, G and D, which are hard without open strings */
  RS_CUE_OPEN_PITCHES, /* the open strings' pitches are played more than their other octaves */
  RS_CUE_RING,         /* stray ring at the pitches of the open strings' partials, each once */
  RS_CUE_RING_FIRST,   /* the same at their fundamentals, and at their next two partials */
  RS_CUE_RING_SECOND,
  RS_CUE_RING_THIRD,
  RS_CUE_COUNT
} RsTuningCue;

typedef struct RsTuningEvidence RsTuningEvidence;

/* Takes a few milliseconds however long the take is, as it reads only a sample of a long one. */
RsTuningEvidence *rs_tuning_evidence_new(const RsTake *take);
void rs_tuning_evidence_free(RsTuningEvidence *self);

void rs_tuning_evidence_weigh(const RsTuningEvidence *self, const RsInstrument *instrument,
                              float cues[RS_CUE_COUNT]);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTuningEvidence, rs_tuning_evidence_free)
