/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells the notes in a spectrum from their overtones, on any instrument that has harmonics.
 *
 * A very small network judges each pitch from the peaks around it, with the same weights for all
 * pitches. It needs no attack, so it also hears what the guitar's note detector cannot. */
#pragma once

#include "dsp/note-spectrum.h"

#include <stdbool.h>

#define RS_CHROMA_LOWEST 28
#define RS_CHROMA_PITCHES 64

/* The network sees three bins a semitone, from three octaves below a pitch to as far above. */
#define RS_CHROMA_BINS_PER_SEMITONE 3
#define RS_CHROMA_REACH 36
#define RS_CHROMA_INPUTS (2 * RS_CHROMA_REACH * RS_CHROMA_BINS_PER_SEMITONE + 1)

/* Probabilities that something is being played. */
typedef struct {
  float pitches[RS_CHROMA_PITCHES]; /* from RS_CHROMA_LOWEST */
  float classes[12];                /* from C */
} RsChroma;

/* Does not allocate, after a first call. */
void rs_chroma_find(const RsSpectrumPeaks *peaks, RsChroma *chroma);

/* Makes that first call, for those who may not allocate later. */
void rs_chroma_prepare(void);

/* What the network is told of a pitch, for training too: the inputs that are not zero. */
typedef struct {
  int count;
  guint16 indices[2 * RS_NOTE_SPECTRUM_PEAKS];
  float values[2 * RS_NOTE_SPECTRUM_PEAKS];
} RsChromaInputs;

/* False when neither the pitch nor its octave is among the peaks, so that it is not played. */
bool rs_chroma_inputs(const RsSpectrumPeaks *peaks, int pitch, RsChromaInputs *inputs);
