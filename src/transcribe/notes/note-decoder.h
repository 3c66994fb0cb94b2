/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns the network's chances into notes that begin and end.
 *
 * A peak in a pitch's onset chance begins a note. The note follows the sounding chance, through a
 * bend too, and ends when that falls or when its pitch is struck again.
 *
 * Live, two heads are read: a clear note is reported as it rises in the early one, and a doubtful
 * one waits for the late one. The second pass reads the final head alone, and its review says how
 * strong each peak is. */
#pragma once

#include "dsp/network/network.h"
#include "transcribe/notes/detector.h"

/* All that the decoder takes from one frame of audio. */
typedef struct {
  RsChances early;                    /* live only */
  RsChances settled;                  /* the late or the final head */
  float decibels[RS_NETWORK_PITCHES]; /* of each pitch, as its velocity will tell it */
  float hidden_decibels;              /* of the recording's gain, which those leave out */
  float echo_seconds;                 /* the delay of a pedal whose repeats were taken out, or 0 */
} RsEvidence;

/* `head` is RS_HEAD_LATE or RS_HEAD_FINAL, here and below. */
void rs_evidence_gather(RsEvidence *self, const RsNetwork *network, RsHead head,
                        const RsSpectraFrame *frame, int echo_samples);

/* The chance that a note began round the middle one of three frames, from their onset chances: the
 * mean of the peak's height and its area. 0 off a peak. */
static inline float rs_onset_peak_strength(float before, float at, float after) {
  return at > before && at >= after ? MIN(1, (at + (before + at + after) / 2) / 2) : 0;
}

typedef struct RsNoteDecoder RsNoteDecoder;

RsNoteDecoder *rs_note_decoder_new(const RsWeights *weights, RsHead head,
                                   const RsDetectorOptions *options, RsDetectorFunc func,
                                   void *user_data);
void rs_note_decoder_free(RsNoteDecoder *self);

/* Takes the next frame. Does not allocate. */
void rs_note_decoder_push(RsNoteDecoder *self, const RsEvidence *evidence);

/* The same, with a strength for each pitch that stands for that of its peak in the frame before. */
void rs_note_decoder_push_reviewed(RsNoteDecoder *self, const RsEvidence *evidence,
                                   const float *strengths);

/* Says where the audio ends, so that no note outlasts it. Returns how many frames must have been
 * pushed in all, with silence after that end, before every note has begun. */
gint64 rs_note_decoder_set_length(RsNoteDecoder *self, gint64 samples);

/* Ends the notes that still sound. */
void rs_note_decoder_finish(RsNoteDecoder *self);

bool rs_note_decoder_is_sounding(const RsNoteDecoder *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsNoteDecoder, rs_note_decoder_free)
