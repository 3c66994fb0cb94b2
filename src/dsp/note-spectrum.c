/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/note-spectrum.h"

#include "dsp/peaks.h"
#include "dsp/signal.h"

#include <math.h>

#define SIZE RS_NOTE_SPECTRUM_SAMPLES
/* Up to 5 kHz, which holds the highest pitch at any reference. */
#define BINS 1280
#define A4_PITCH 69

#define RANGE_DB 48.0F
/* A peak is this much more powerful than the lower of the two sides just outside its lobe, which
 * most of the ripples of noise are not. */
#define PROMINENCE 6.0F
#define LOBE_BINS 3
#define SILENT_POWER 1e-14F

struct RsNoteSpectrum {
  RsFft *fft;
  double a4_bin;
  float window[SIZE]; /* Hann, scaled so that a sine's peak is its amplitude */
  float power[BINS];
};

RsNoteSpectrum *rs_note_spectrum_new(void) {
  RsNoteSpectrum *self = g_new0(RsNoteSpectrum, 1);
  self->fft = rs_fft_new(SIZE);
  for (int i = 0; i < SIZE; i++)
    self->window[i] = (1 - cosf(2 * (float)G_PI * (i + 0.5F) / SIZE)) * 2 / SIZE;
  return self;
}

void rs_note_spectrum_free(RsNoteSpectrum *self) {
  if (self)
    rs_fft_free(self->fft);
  g_free(self);
}

static double bin_of(const RsNoteSpectrum *self, double pitch) {
  return CLAMP(self->a4_bin * exp2((pitch - A4_PITCH) / 12), LOBE_BINS, BINS - LOBE_BINS - 1);
}

static RsSpectrumPeak describe(const RsNoteSpectrum *self, int bin, float greatest_power) {
  float place = bin + rs_peak_offset_parabola(self->power, bin);
  float decibels = 10 / (float)G_LN10 * logf(self->power[bin] / greatest_power);
  return (RsSpectrumPeak){A4_PITCH + 12 * log2f(place / (float)self->a4_bin),
                          1 + decibels / RANGE_DB};
}

void rs_note_spectrum_analyse(RsNoteSpectrum *self, const float *samples, double reference_hz,
                              RsSpectrumPeaks *peaks) {
  for (int i = 0; i < SIZE; i++)
    self->fft->samples[i] = samples[i] * self->window[i];
  rs_fft_forward(self->fft);
  rs_power_spectrum(self->fft, BINS, self->power);

  self->a4_bin = reference_hz * SIZE / RS_SIGNAL_RATE;
  int first = (int)bin_of(self, RS_NOTE_SPECTRUM_LOWEST);
  int end = (int)bin_of(self, RS_NOTE_SPECTRUM_HIGHEST) + 1;
  float greatest = fmaxf(rs_greatest_power(self->power, first, end), SILENT_POWER);
  RsPeakRule rule = {fmaxf(greatest * powf(10, -RANGE_DB / 10), SILENT_POWER), PROMINENCE,
                     LOBE_BINS, RS_PEAK_OVER_EITHER_SIDE};

  peaks->amplitude = sqrtf(greatest);
  peaks->count = 0;
  for (int bin = rs_next_peak(self->power, first, end, &rule);
       bin < end && peaks->count < RS_NOTE_SPECTRUM_PEAKS;
       bin = rs_next_peak(self->power, bin + 1, end, &rule))
    peaks->peaks[peaks->count++] = describe(self, bin, greatest);
}

float rs_note_spectrum_amplitude(const RsNoteSpectrum *self, double low_pitch, double high_pitch) {
  /* Low down a bin is wider than any range that is asked for, so the nearest two are blended. */
  double middle = bin_of(self, (low_pitch + high_pitch) / 2);
  const float *near = self->power + (int)middle;
  float amplitude = sqrtf(near[0]) + (float)fmod(middle, 1) * (sqrtf(near[1]) - sqrtf(near[0]));
  int last = (int)bin_of(self, high_pitch);
  for (int bin = (int)ceil(bin_of(self, low_pitch)); bin <= last; bin++)
    amplitude = MAX(amplitude, sqrtf(self->power[bin]));
  return amplitude;
}
