/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Stands between the note network and the decoder in the second pass, and judges every possible
 * onset again beside the others of some eight seconds.
 *
 * The note network hears about a second round a note. The review can tell that a doubtful note
 * belongs to a chord that is strummed again and again, that it does not sound like the guitar round
 * it, or that nobody is playing. */
#pragma once

#include "transcribe/notes/candidate.h"

typedef struct RsReview RsReview;

/* `decoder` must outlast it. */
RsReview *rs_review_new(RsNoteDecoder *decoder, int lowest_pitch);
void rs_review_free(RsReview *self);

/* Takes the next frames and their impressions, whose frames count from the first that was ever
 * pushed. The decoder gets them some seconds later, the same however they were cut up. */
void rs_review_push(RsReview *self, const RsEvidence *frames, size_t count,
                    const GArray *impressions);

/* Passes on the frames that are still held. */
void rs_review_finish(RsReview *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsReview, rs_review_free)
