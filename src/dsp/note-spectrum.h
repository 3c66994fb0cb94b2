/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The spectrum of a quarter of a second, on an axis of pitch. */
#pragma once

#include "dsp/fft.h"

/* At RS_SIGNAL_RATE: long enough to part the notes of a chord on a guitar's lowest strings. */
#define RS_NOTE_SPECTRUM_SAMPLES 4096
#define RS_NOTE_SPECTRUM_LOWEST 24
#define RS_NOTE_SPECTRUM_HIGHEST 108
#define RS_NOTE_SPECTRUM_PEAKS 56

typedef struct RsNoteSpectrum RsNoteSpectrum;

typedef struct {
  float pitch;    /* fractional */
  float strength; /* 1 for the strongest, falling evenly with decibels to 0 at 48 below it */
} RsSpectrumPeak;

typedef struct {
  float amplitude; /* of the strongest; a full-scale sine has 1 */
  int count;
  RsSpectrumPeak peaks[RS_NOTE_SPECTRUM_PEAKS]; /* the lowest that stand out, rising */
} RsSpectrumPeaks;

RsNoteSpectrum *rs_note_spectrum_new(void);
void rs_note_spectrum_free(RsNoteSpectrum *self);

/* Takes RS_NOTE_SPECTRUM_SAMPLES samples. `reference_hz` is A4. Does not allocate. */
void rs_note_spectrum_analyse(RsNoteSpectrum *self, const float *samples, double reference_hz,
                              RsSpectrumPeaks *peaks);

/* The greatest amplitude between two pitches, in the samples that were last analysed. */
float rs_note_spectrum_amplitude(const RsNoteSpectrum *self, double low_pitch, double high_pitch);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsNoteSpectrum, rs_note_spectrum_free)
