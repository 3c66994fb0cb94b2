/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns audio at RS_SIGNAL_RATE into the note network's input, one frame for each hop.
 *
 * A frame holds four views of the newest audio on one axis of three bins a semitone: the spectra of
 * a short, a medium and a long window, and the surprise, which is the part of the medium spectrum
 * that steadily ringing strings do not predict. The surprise tells a string that was struck again
 * from one that rings on. Values are logarithmic, and relative to the loudest recent sound.
 *
 * A frame depends on the last RS_SPECTRA_MEMORY_HOPS hops alone, so a recording can be cut into
 * pieces that give exactly the frames of the whole. Training calls this same code. */
#pragma once

#include "dsp/fft.h"
#include "dsp/signal.h"

#include <stdbool.h>
#include <stdint.h>

enum {
  RS_SPECTRA_HOP = 256,
  RS_SPECTRA_LEVEL_SAMPLES = 2 * RS_SPECTRA_HOP,
  RS_SPECTRA_LOWEST_PITCH = 22, /* MIDI, at the centre of bin 0 */
  RS_SPECTRA_BINS_PER_SEMITONE = 3,
  RS_SPECTRA_BINS = 288,
  RS_SPECTRA_MEMORY_HOPS = 514,
  RS_SPECTRA_SURPRISE_FRAMES = 2, /* before a frame, which its surprise is predicted from */
};

#define RS_SPECTRA_HOP_SECONDS ((double)RS_SPECTRA_HOP / RS_SIGNAL_RATE)

typedef enum {
  RS_VIEW_SHORT,
  RS_VIEW_MEDIUM,
  RS_VIEW_LONG,
  RS_VIEW_SURPRISE,
  RS_VIEW_COUNT
} RsView;

typedef struct {
  uint8_t values[RS_SPECTRA_BINS][RS_VIEW_COUNT];
  float level; /* the RMS that the values are relative to */
} RsSpectraFrame;

typedef struct RsSpectra RsSpectra;

RsSpectra *rs_spectra_new(double reference_hz);
void rs_spectra_free(RsSpectra *self);

/* None of the following allocates. */

/* Moves the axis to another A4, from 300 to 600 Hz. */
void rs_spectra_set_reference(RsSpectra *self, double reference_hz);

/* Makes frames relative to this RMS while the recent sound is softer. */
void rs_spectra_set_least_level(RsSpectra *self, float level);

/* Takes the next RS_SPECTRA_HOP samples. Those that are not numbers count as silence. */
void rs_spectra_push(RsSpectra *self, const float *hop);

/* The frame that ends at the newest sample. Frames that nothing needs may be left out. */
void rs_spectra_compute(RsSpectra *self, RsSpectraFrame *frame);

/* The transform of the long window of the frame that was computed last. */
const RsFft *rs_spectra_get_long_transform(const RsSpectra *self);

/* The RMS of RS_SPECTRA_LEVEL_SAMPLES, less any constant offset. */
float rs_spectra_measure_level(const float *samples);

/* How strong the first partials of a MIDI pitch are, in decibels above the frame's level. */
float rs_spectra_frame_decibels(const RsSpectraFrame *frame, int pitch);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsSpectra, rs_spectra_free)
