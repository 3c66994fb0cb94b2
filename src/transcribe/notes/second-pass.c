/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/second-pass.h"

#include "transcribe/notes/review.h"
#include "transcribe/notes/survey.h"

/* Threads run the network on pieces of the recording, each with a run-up that makes its frames
 * exactly those of one unbroken pass. Pieces are decoded in order, as soon as they are ready. */
#define LONGEST_PIECE_FRAMES 2048 /* the run-up is 5% of this */
#define SHORTEST_PIECE_FRAMES 512 /* towards the end, so that the threads finish together */
#define HOPS_A_READ 32

typedef struct {
  GArray *impressions;
  RsEvidence frames[];
} Piece;

typedef struct {
  const RsSurvey *survey;
  const RsWeights *weights;
  RsListenFor listen_for;
  double reference_hz;
  gint64 frames;
  size_t piece_count;
  GArray *starts;     /* gint64: each piece's first frame, then the number of frames */
  GAsyncQueue *spare; /* the memory of decoded pieces, as fresh pages cost time */

  GMutex lock; /* for the rest */
  Piece **pieces;
  size_t decoded;
  RsReview *review;
  GArray *notes;
} Pass;

static gint64 piece_start(const Pass *pass, size_t index) {
  return g_array_index(pass->starts, gint64, index);
}

static gint64 piece_length(const Pass *pass, size_t index) {
  return piece_start(pass, index + 1) - piece_start(pass, index);
}

static void hear_piece(const Pass *pass, size_t index, Piece *piece) {
  g_autoptr(RsSpectra) spectra = rs_spectra_new(pass->reference_hz);
  g_autoptr(RsNetwork) network =
      rs_network_new(pass->weights, RS_HEAD_FINAL, pass->listen_for, NULL);
  gint64 first = piece_start(pass, index), end = piece_start(pass, index + 1);
  gint64 run_up = first - rs_network_get_memory(network) - RS_SPECTRA_SURPRISE_FRAMES;
  gint64 start = MAX(run_up - RS_SPECTRA_MEMORY_HOPS, 0);
  float hops[HOPS_A_READ][RS_SPECTRA_HOP];

  for (gint64 at = start; at < end; at++) {
    int hop = (at - start) % HOPS_A_READ;
    if (hop == 0)
      rs_survey_read_dry(pass->survey, at * RS_SPECTRA_HOP, HOPS_A_READ * RS_SPECTRA_HOP,
                         (float *)hops);
    rs_spectra_push(spectra, hops[hop]);
    if (at < run_up)
      continue;
    RsSpectraFrame frame;
    rs_spectra_set_least_level(spectra,
                               rs_survey_get_least_level(pass->survey, at * RS_SPECTRA_HOP));
    rs_spectra_compute(spectra, &frame);
    rs_network_step(network, &frame);
    if (at < first)
      continue;
    RsEvidence *evidence = &piece->frames[at - first];
    rs_evidence_gather(evidence, network, RS_HEAD_FINAL, &frame,
                       rs_survey_get_delay(pass->survey, at * RS_SPECTRA_HOP));
    rs_impressions_gather(piece->impressions, network, &evidence->settled, at);
  }
}

static Piece *new_piece(gint64 frames) {
  Piece *piece = g_malloc(sizeof *piece + frames * sizeof(RsEvidence));
  piece->impressions = g_array_new(FALSE, FALSE, sizeof(RsImpression));
  return piece;
}

static void free_piece(void *data) {
  Piece *piece = data;
  if (piece)
    g_array_unref(piece->impressions);
  g_free(piece);
}

static void run_piece(size_t index, void *data) {
  Pass *pass = data;
  Piece *piece = g_async_queue_try_pop(pass->spare);
  if (!piece)
    piece = new_piece(piece_length(pass, 0)); /* none is longer */
  hear_piece(pass, index, piece);
  g_mutex_lock(&pass->lock);
  pass->pieces[index] = piece;
  for (; pass->decoded < pass->piece_count && pass->pieces[pass->decoded]; pass->decoded++) {
    Piece *next = pass->pieces[pass->decoded];
    rs_review_push(pass->review, next->frames, piece_length(pass, pass->decoded),
                   next->impressions);
    g_array_set_size(next->impressions, 0);
    g_async_queue_push(pass->spare, next);
  }
  g_mutex_unlock(&pass->lock);
}

static void keep_note(RsDetected what, const RsNote *note, void *data) {
  Pass *pass = data;
  if (what == RS_DETECTED_OFFSET &&
      !rs_survey_is_faint(pass->survey, (gint64)(note->onset_seconds * RS_SIGNAL_RATE)))
    g_array_append_vals(pass->notes, note, 1);
}

static void cut_into_pieces(Pass *pass, int threads) {
  gint64 first = 0;
  while (first < pass->frames) {
    g_array_append_val(pass->starts, first);
    first += CLAMP((pass->frames - first) / threads, SHORTEST_PIECE_FRAMES, LONGEST_PIECE_FRAMES);
  }
  pass->piece_count = pass->starts->len;
  g_array_append_val(pass->starts, pass->frames);
  pass->pieces = g_new0(Piece *, pass->piece_count);
}

GArray *rs_second_pass_run(const RsSignal *signal, const RsDetectorOptions *options,
                           const RsJob *job, GError **error) {
  g_return_val_if_fail(signal && options && options->reference_hz > 0 && job, NULL);
  const RsWeights *weights = rs_weights_get_default(error);
  if (!weights)
    return NULL;
  g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_autoptr(RsSurvey) survey = rs_survey_new(signal);
  Pass pass = {survey, weights, rs_detector_options_listen_for(options), options->reference_hz,
               .notes = notes};
  g_autoptr(RsNoteDecoder) decoder =
      rs_note_decoder_new(weights, RS_HEAD_FINAL, options, keep_note, &pass);
  g_autoptr(RsReview) review = rs_review_new(decoder, pass.listen_for);
  pass.review = review;
  pass.frames = rs_note_decoder_set_length(decoder, rs_signal_length(signal));
  g_autoptr(GAsyncQueue) spare = g_async_queue_new_full(free_piece);
  g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(gint64));
  pass.spare = spare;
  pass.starts = starts;
  cut_into_pieces(&pass, rs_job_count_threads(job));

  g_mutex_init(&pass.lock);
  bool done = rs_job_run(job, pass.piece_count, run_piece, &pass, error);
  g_mutex_clear(&pass.lock);
  for (size_t i = pass.decoded; i < pass.piece_count; i++)
    free_piece(pass.pieces[i]);
  g_free(pass.pieces);
  if (!done)
    return NULL;
  rs_review_finish(review);
  rs_note_decoder_finish(decoder);
  g_array_sort(notes, rs_note_compare);
  return g_steal_pointer(&notes);
}
