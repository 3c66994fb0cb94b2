/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/review.h"

#include "transcribe/notes/review-network.h"

/* A stretch is judged with the context on both sides, which together are as long as the clips of
 * training. */
enum {
  STRETCH_FRAMES = 288,
  CONTEXT_FRAMES = 112,
  HELD_FRAMES = STRETCH_FRAMES + CONTEXT_FRAMES + RS_CANDIDATE_FUTURE,
};

/* A candidate is described as it enters the context, when its past is still held. */
G_STATIC_ASSERT(CONTEXT_FRAMES >= (int)RS_CANDIDATE_PAST);

struct RsReview {
  RsNoteDecoder *decoder;
  bool for_bass;
  gint64 start; /* of the next stretch */
  size_t held;  /* frames from there */
  RsEvidence frames[HELD_FRAMES];
  GArray *impressions;                 /* that wait for their future */
  GArray *candidates;                  /* from the context before the stretch on */
  float strengths[RS_NETWORK_PITCHES]; /* of the peaks in the frame last passed on */
};

RsReview *rs_review_new(RsNoteDecoder *decoder, int lowest_pitch) {
  RsReview *self = g_new0(RsReview, 1);
  self->decoder = decoder;
  self->for_bass = rs_network_hears_bass(lowest_pitch);
  self->impressions = g_array_new(FALSE, FALSE, sizeof(RsImpression));
  self->candidates = g_array_new(FALSE, FALSE, sizeof(RsCandidate));
  return self;
}

void rs_review_free(RsReview *self) {
  if (!self)
    return;
  g_array_unref(self->impressions);
  g_array_unref(self->candidates);
  g_free(self);
}

static void describe_candidates(RsReview *self) {
  guint used = 0;
  for (; used < self->impressions->len; used++) {
    const RsImpression *impression = &g_array_index(self->impressions, RsImpression, used);
    gint64 place = impression->frame - self->start;
    if (place >= STRETCH_FRAMES + CONTEXT_FRAMES)
      break;
    RsCandidate candidate;
    if (rs_candidate_describe(&candidate, impression, self->frames, self->held, place,
                              self->for_bass))
      g_array_append_val(self->candidates, candidate);
  }
  g_array_remove_range(self->impressions, 0, used);
}

static guint count_before(const RsReview *self, gint64 frame) {
  guint count = 0;
  while (count < self->candidates->len &&
         g_array_index(self->candidates, RsCandidate, count).frame < frame)
    count++;
  return count;
}

static void pass_on_stretch(RsReview *self) {
  describe_candidates(self);
  size_t length = MIN(self->held, STRETCH_FRAMES);
  guint first = count_before(self, self->start);
  guint end = count_before(self, self->start + STRETCH_FRAMES);
  const RsCandidate *candidates = (const RsCandidate *)self->candidates->data;
  g_autofree float *chances = g_new(float, end - first);
  if (end > first)
    rs_review_network_run(candidates, self->candidates->len, first, end, chances);

  guint next = first;
  for (size_t i = 0; i < length; i++, self->start++) {
    rs_note_decoder_push_reviewed(self->decoder, &self->frames[i], self->strengths);
    memset(self->strengths, 0, sizeof self->strengths);
    for (; next < end && candidates[next].frame == self->start; next++)
      self->strengths[candidates[next].row] = chances[next - first];
  }
  self->held -= length;
  memmove(self->frames, self->frames + length, self->held * sizeof *self->frames);
  g_array_remove_range(self->candidates, 0, count_before(self, self->start - CONTEXT_FRAMES));
}

void rs_review_push(RsReview *self, const RsEvidence *frames, size_t count,
                    const GArray *impressions) {
  g_array_append_vals(self->impressions, impressions->data, impressions->len);
  for (size_t i = 0; i < count; i++) {
    self->frames[self->held++] = frames[i];
    if (self->held == HELD_FRAMES)
      pass_on_stretch(self);
  }
}

void rs_review_finish(RsReview *self) {
  while (self->held > 0)
    pass_on_stretch(self);
}
