/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/review.h"

#include "support/render.h"

#include <math.h>

#define NOTES 60
#define STEP_SECONDS 0.23

static const RsDetectorOptions guitar = {440, 0.5, 6, 40};
static GArray *frames, *impressions;

static int pitch_of(guint index) {
  return (int[]){45, 48, 50, 52, 55, 57, 60}[index % 7];
}

/* A line that is long enough to be judged in several stretches. */
static void hear_a_line(void) {
  RsNote notes[NOTES];
  for (guint i = 0; i < NOTES; i++)
    notes[i] = rs_note_make(0.2 + i * STEP_SECONDS, 0.4 + i * STEP_SECONDS, pitch_of(i));
  g_autoptr(GArray) samples = rs_render_notes(notes, NOTES, RS_SIGNAL_RATE);
  g_autoptr(RsSpectra) spectra = rs_spectra_new(440);
  g_autoptr(RsNetwork) network =
      rs_network_new(rs_weights_get_default(NULL), RS_HEAD_FINAL, guitar.lowest_pitch, NULL);
  for (size_t at = 0; at < samples->len + RS_SIGNAL_RATE; at += RS_SPECTRA_HOP) {
    float hop[RS_SPECTRA_HOP] = {0};
    if (at + RS_SPECTRA_HOP <= samples->len)
      memcpy(hop, &g_array_index(samples, float, at), sizeof hop);
    RsSpectraFrame frame;
    RsEvidence evidence = {0};
    rs_spectra_push(spectra, hop);
    rs_spectra_compute(spectra, &frame);
    rs_network_step(network, &frame);
    rs_evidence_gather(&evidence, network, RS_HEAD_FINAL, &frame, 0);
    rs_impressions_gather(impressions, network, &evidence.settled, frames->len);
    g_array_append_val(frames, evidence);
  }
}

static void keep(RsDetected what, const RsNote *note, void *notes) {
  if (what == RS_DETECTED_OFFSET)
    g_array_append_vals(notes, note, 1);
}

static GArray *review_in_pieces(guint length) {
  GArray *notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_autoptr(RsNoteDecoder) decoder =
      rs_note_decoder_new(rs_weights_get_default(NULL), RS_HEAD_FINAL, &guitar, keep, notes);
  g_autoptr(RsReview) review = rs_review_new(decoder, guitar.lowest_pitch);
  guint next = 0;
  for (guint first = 0; first < frames->len; first += length) {
    g_autoptr(GArray) own = g_array_new(FALSE, FALSE, sizeof(RsImpression));
    while (next < impressions->len &&
           g_array_index(impressions, RsImpression, next).frame < first + length)
      g_array_append_vals(own, &g_array_index(impressions, RsImpression, next++), 1);
    rs_review_push(review, &g_array_index(frames, RsEvidence, first),
                   MIN(length, frames->len - first), own);
  }
  rs_review_finish(review);
  rs_note_decoder_finish(decoder);
  g_array_sort(notes, rs_note_compare);
  return notes;
}

static void test_pieces(void) {
  g_autoptr(GArray) whole = review_in_pieces(frames->len);
  g_assert_cmpuint(whole->len, ==, NOTES);
  for (guint length = 1; length < 1000; length = 7 * length + 2) {
    g_autoptr(GArray) notes = review_in_pieces(length);
    g_assert_cmpuint(notes->len, ==, NOTES);
    for (guint i = 0; i < NOTES; i++) {
      const RsNote *note = &g_array_index(notes, RsNote, i);
      g_assert_cmpint(note->pitch, ==, pitch_of(i));
      g_assert_cmpfloat_with_epsilon(note->onset_seconds, 0.2 + i * STEP_SECONDS, 0.03);
      g_assert_cmpfloat(note->confidence, ==, g_array_index(whole, RsNote, i).confidence);
    }
  }
}

static bool is_candidate(float before, float at, float after) {
  RsEvidence three[3] = {0};
  three[0].settled.onset[20] = before;
  three[1].settled.onset[20] = at;
  three[2].settled.onset[20] = after;
  RsCandidate candidate;
  if (!rs_candidate_describe(&candidate, &(RsImpression){1, 20}, three, 3, 1, false))
    return false;
  for (int i = 0; i < RS_CANDIDATE_FEATURES; i++)
    g_assert_true(isfinite(candidate.features[i]));
  return true;
}

static void test_candidates(void) {
  g_assert_true(is_candidate(0.5f, 1, 1));
  g_assert_true(is_candidate(0.02f, 0.05f, 0.02f));
  g_assert_false(is_candidate(1, 1, 0.5f));
  g_assert_false(is_candidate(0.2f, 0.5f, 0.9f));
  g_assert_false(is_candidate(0, 0.02f, 0));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  frames = g_array_new(FALSE, FALSE, sizeof(RsEvidence));
  impressions = g_array_new(FALSE, FALSE, sizeof(RsImpression));
  hear_a_line();
  g_test_add_func("/review/pieces", test_pieces);
  g_test_add_func("/review/candidates", test_candidates);
  int result = g_test_run();
  g_array_unref(frames);
  g_array_unref(impressions);
  return result;
}
