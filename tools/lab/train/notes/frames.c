/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Gives training the shipped feature code, a whole clip a call. */
#include "dsp/network/spectra.h"

void compute_frames(const float *samples, size_t frame_count, uint8_t *values);

void compute_frames(const float *samples, size_t frame_count, uint8_t *values) {
  g_autoptr(RsSpectra) spectra = rs_spectra_new(440);
  for (size_t i = 0; i < frame_count; i++) {
    RsSpectraFrame frame;
    rs_spectra_push(spectra, samples + i * RS_SPECTRA_HOP);
    rs_spectra_compute(spectra, &frame);
    memcpy(values + i * sizeof frame.values, frame.values, sizeof frame.values);
  }
}
