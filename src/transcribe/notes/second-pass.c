/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/second-pass.h"

#include "transcribe/notes/review.h"
#include "transcribe/notes/survey.h"

/* Threads run the network on pieces of the recording, each with a run-up that makes its frames
 * exactly those of one unbroken pass. Pieces are decoded in order, as soon as they are ready. */
#define LONGEST_PIECE_FRAMES 4096 /* the run-up is 2.6% of this */
#define SHORTEST_PIECE_FRAMES 512 /* towards the end, so that the threads finish together */
/* The spectra and the network take turns at this many, as both do not fit a core's cache. */
#define BATCH_FRAMES 32

/* A piece holds its evidence in a quarter of the room: only a few pitches have any chance. */
typedef struct {
  int row;
  float onset, sounding;
} Chance;

typedef struct {
  float decibels[RS_NETWORK_PITCHES];
  float hidden_decibels, echo_seconds;
  guint chances_end;
} Frame;

G_STATIC_ASSERT(sizeof(RsEvidence) == 2 * sizeof(RsChances) + offsetof(Frame, chances_end));

typedef struct {
  GArray *frames;
  GArray *chances;
  GArray *impressions;
} Piece;

typedef struct {
  const RsSurvey *survey;
  const RsWeights *weights;
  int lowest_pitch;
  double reference_hz;
  gint64 frames;
  size_t piece_count;
  size_t most_held; /* pieces, so that one stalled thread does not let the others fill memory */
  GArray *starts;   /* gint64: each piece's first frame, then the number of frames */

  GMutex lock; /* for these three */
  GCond decoded_more;
  Piece **pieces; /* NULL until heard, and once taken for decoding */
  size_t decoded;

  /* For the thread that has taken the next piece. */
  RsReview *review;
  GArray *notes;
} Pass;

static gint64 piece_start(const Pass *pass, size_t index) {
  return g_array_index(pass->starts, gint64, index);
}

static Piece *new_piece(gint64 frames) {
  Piece *piece = g_new(Piece, 1);
  piece->frames = g_array_sized_new(FALSE, FALSE, sizeof(Frame), frames);
  piece->chances = g_array_new(FALSE, FALSE, sizeof(Chance));
  piece->impressions = g_array_new(FALSE, FALSE, sizeof(RsImpression));
  return piece;
}

static void free_piece(Piece *piece) {
  g_array_unref(piece->frames);
  g_array_unref(piece->chances);
  g_array_unref(piece->impressions);
  g_free(piece);
}

static void pack_frame(Piece *piece, const RsEvidence *evidence) {
  for (int row = 0; row < RS_NETWORK_PITCHES; row++) {
    Chance chance = {row, evidence->settled.onset[row], evidence->settled.sounding[row]};
    if (chance.onset + chance.sounding > 0)
      g_array_append_val(piece->chances, chance);
  }
  Frame frame = {.hidden_decibels = evidence->hidden_decibels,
                 .echo_seconds = evidence->echo_seconds,
                 .chances_end = piece->chances->len};
  memcpy(frame.decibels, evidence->decibels, sizeof frame.decibels);
  g_array_append_val(piece->frames, frame);
}

static void decode_piece(const Pass *pass, Piece *piece) {
  for (guint i = 0, next = 0; i < piece->frames->len; i++) {
    const Frame *frame = &g_array_index(piece->frames, Frame, i);
    RsEvidence evidence = {.hidden_decibels = frame->hidden_decibels,
                           .echo_seconds = frame->echo_seconds};
    memcpy(evidence.decibels, frame->decibels, sizeof evidence.decibels);
    for (; next < frame->chances_end; next++) {
      const Chance *chance = &g_array_index(piece->chances, Chance, next);
      evidence.settled.onset[chance->row] = chance->onset;
      evidence.settled.sounding[chance->row] = chance->sounding;
    }
    rs_review_push(pass->review, &evidence, 1, piece->impressions);
    g_array_set_size(piece->impressions, 0); /* they all go with the first frame */
  }
}

/* Hears `count` hops from `first` on, and fills in `frames` unless that is NULL. */
static void make_spectra(const Pass *pass, RsSpectra *spectra, gint64 first, int count,
                         RsSpectraFrame *frames) {
  float hops[BATCH_FRAMES][RS_SPECTRA_HOP];
  rs_survey_read_dry(pass->survey, first * RS_SPECTRA_HOP, count * RS_SPECTRA_HOP, (float *)hops);
  for (int i = 0; i < count; i++) {
    rs_spectra_push(spectra, hops[i]);
    if (!frames)
      continue;
    rs_spectra_set_least_level(
        spectra, rs_survey_get_least_level(pass->survey, (first + i) * RS_SPECTRA_HOP));
    rs_spectra_compute(spectra, &frames[i]);
  }
}

static void keep_frame(const Pass *pass, Piece *piece, const RsNetwork *network,
                       const RsSpectraFrame *frame, gint64 at) {
  RsEvidence evidence;
  rs_evidence_gather(&evidence, network, RS_HEAD_FINAL, frame,
                     rs_survey_get_delay(pass->survey, at * RS_SPECTRA_HOP));
  rs_impressions_gather(piece->impressions, network, &evidence.settled, at);
  pack_frame(piece, &evidence);
}

static Piece *hear_piece(const Pass *pass, size_t index) {
  g_autoptr(RsSpectra) spectra = rs_spectra_new(pass->reference_hz);
  g_autoptr(RsNetwork) network =
      rs_network_new(pass->weights, RS_HEAD_FINAL, pass->lowest_pitch, NULL);
  gint64 first = piece_start(pass, index), end = piece_start(pass, index + 1);
  gint64 run_up = MAX(first - rs_network_get_memory(network) - RS_SPECTRA_SURPRISE_FRAMES, 0);
  for (gint64 at = MAX(run_up - RS_SPECTRA_MEMORY_HOPS, 0); at < run_up; at += BATCH_FRAMES)
    make_spectra(pass, spectra, at, MIN(run_up - at, BATCH_FRAMES), NULL);

  Piece *piece = new_piece(end - first);
  for (gint64 at = run_up; at < end;) {
    RsSpectraFrame frames[BATCH_FRAMES];
    int count = MIN(end - at, BATCH_FRAMES);
    make_spectra(pass, spectra, at, count, frames);
    for (int i = 0; i < count; i++, at++) {
      rs_network_step(network, &frames[i]);
      if (at >= first)
        keep_frame(pass, piece, network, &frames[i], at);
    }
  }
  return piece;
}

/* Pieces start in order and are always finished, so the wait ends, and none is left undecoded. */
static void run_piece(size_t index, void *data) {
  Pass *pass = data;
  g_mutex_lock(&pass->lock);
  while (index >= pass->decoded + pass->most_held)
    g_cond_wait(&pass->decoded_more, &pass->lock);
  g_mutex_unlock(&pass->lock);

  Piece *piece = hear_piece(pass, index);

  g_mutex_lock(&pass->lock);
  pass->pieces[index] = piece;
  while ((piece = g_steal_pointer(&pass->pieces[pass->decoded]))) {
    g_mutex_unlock(&pass->lock);
    decode_piece(pass, piece);
    free_piece(piece);
    g_mutex_lock(&pass->lock);
    pass->decoded++;
    g_cond_broadcast(&pass->decoded_more);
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
  pass->pieces = g_new0(Piece *, pass->piece_count + 1);
  pass->most_held = threads + 1;
}

GArray *rs_second_pass_run(const RsSignal *signal, const RsDetectorOptions *options,
                           const RsJob *job, GError **error) {
  g_return_val_if_fail(signal && options && options->reference_hz > 0 && job, NULL);
  const RsWeights *weights = rs_weights_get_default(error);
  if (!weights)
    return NULL;
  g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  g_autoptr(RsSurvey) survey = rs_survey_new(signal, job);
  Pass pass = {survey, weights, options->lowest_pitch, options->reference_hz, .notes = notes};
  g_autoptr(RsNoteDecoder) decoder =
      rs_note_decoder_new(weights, RS_HEAD_FINAL, options, keep_note, &pass);
  g_autoptr(RsReview) review = rs_review_new(decoder, pass.lowest_pitch);
  pass.review = review;
  pass.frames = rs_note_decoder_set_length(decoder, rs_signal_length(signal));
  g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(gint64));
  pass.starts = starts;
  cut_into_pieces(&pass, rs_job_count_threads(job));

  g_mutex_init(&pass.lock);
  g_cond_init(&pass.decoded_more);
  bool done = rs_job_run(job, pass.piece_count, run_piece, &pass, error);
  g_mutex_clear(&pass.lock);
  g_cond_clear(&pass.decoded_more);
  g_free(pass.pieces);
  if (!done)
    return NULL;
  rs_review_finish(review);
  rs_note_decoder_finish(decoder);
  g_array_sort(notes, rs_note_compare);
  return g_steal_pointer(&notes);
}
