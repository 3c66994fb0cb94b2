/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/note-spectrum.h"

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

/* By a parabola through the logarithms. */
static RsSpectrumPeak refine(const RsNoteSpectrum *self, int bin, float greatest_power) {
  const float *power = self->power + bin;
  float below = logf((power[-1] + SILENT_POWER) / power[0]);
  float above = logf((power[1] + SILENT_POWER) / power[0]);
  float offset = (below - above) / (2 * MIN(below + above, -1e-6F));
  offset = CLAMP(offset, -0.5F, 0.5F);
  return (RsSpectrumPeak){A4_PITCH + 12 * log2f((bin + offset) / (float)self->a4_bin),
                          1 + 10 / (float)G_LN10 * logf(power[0] / greatest_power) / RANGE_DB};
}

void rs_note_spectrum_analyse(RsNoteSpectrum *self, const float *samples, double reference_hz,
                              RsSpectrumPeaks *peaks) {
  for (int i = 0; i < SIZE; i++)
    self->fft->samples[i] = samples[i] * self->window[i];
  rs_fft_forward(self->fft);
  float *power = self->power;
  for (int bin = 0; bin < BINS; bin++)
    power[bin] = rs_fft_power(self->fft->bins[bin]);

  self->a4_bin = reference_hz * SIZE / RS_SIGNAL_RATE;
  int first = (int)bin_of(self, RS_NOTE_SPECTRUM_LOWEST);
  int last = (int)bin_of(self, RS_NOTE_SPECTRUM_HIGHEST);
  float greatest = SILENT_POWER;
  for (int bin = first; bin <= last; bin++)
    greatest = power[bin] > greatest ? power[bin] : greatest;
  float least = MAX(greatest * powf(10, -RANGE_DB / 10), SILENT_POWER);

  peaks->amplitude = sqrtf(greatest);
  peaks->count = 0;
  for (int bin = first; bin <= last && peaks->count < RS_NOTE_SPECTRUM_PEAKS; bin++) {
    float here = power[bin];
    if ((here > least) & (here > power[bin - 1]) & (here >= power[bin + 1]) &&
        here > PROMINENCE * MIN(power[bin - LOBE_BINS], power[bin + LOBE_BINS]))
      peaks->peaks[peaks->count++] = refine(self, bin, greatest);
  }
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
