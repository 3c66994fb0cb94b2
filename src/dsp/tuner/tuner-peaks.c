/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/tuner/tuner-peaks.h"

#include "dsp/peaks.h"

#include <math.h>

#define LOWEST_HERTZ 24.0
#define HIGHEST_HERTZ 6000.0
/* The noise is the lower quartile of the power in bands of this many bins. */
#define BAND_BINS 40
/* A peak stands this far over it, which noise alone seldom does, and this near to the highest. */
#define PEAK_OVER_NOISE 32.0f
#define PEAK_UNDER_HIGHEST 3e-6f
/* A side lobe is reassigned to its sinusoid, further away than this many bins. */
#define SIDE_LOBE_BINS 0.7
/* A peak that has not grown keeps this share of its amplitude: its string may be plucked again. */
#define OLD_SHARE 0.015

struct RsPeakFinder {
  RsPeakWindow window;
  RsFft *plain;
  RsFft *sloped;
};

RsPeakFinder *rs_peak_finder_new(int longest, RsPeakWindow window) {
  RsPeakFinder *self = g_new(RsPeakFinder, 1);
  self->window = window;
  self->plain = rs_fft_new(longest);
  self->sloped = rs_fft_new(longest);
  return self;
}

void rs_peak_finder_free(RsPeakFinder *self) {
  if (!self)
    return;
  rs_fft_free(self->plain);
  rs_fft_free(self->sloped);
  g_free(self);
}

/* Windows the samples so that a sinusoid's bin is its amplitude, and the derivative so that its
 * ratio to that is in bins. Returns the power. */
static double apply_windows(RsPeakFinder *self, int length) {
  float *plain = self->plain->samples;
  float *sloped = self->sloped->samples;
  double mean = 0;
  for (int i = 0; i < length; i++)
    mean += (double)plain[i] / length;

  bool clean = self->window == RS_PEAKS_CLEAN;
  double scale = 2 / (length * (clean ? 0.375 : 0.5));
  double turn_cos = cos(G_PI / length);
  double turn_sin = sin(G_PI / length);
  double cosine = 1;
  double sine = 0;
  double power = 0;
  for (int i = 0; i < length; i++) {
    double sample = plain[i] - mean;
    double scaled = sample * scale * sine * (clean ? sine * sine : 1);
    plain[i] = (float)(scaled * sine);
    sloped[i] = (float)(scaled * cosine * (clean ? 2 : 1));
    power += sample * plain[i] / 2;
    double turned = cosine * turn_cos - sine * turn_sin;
    sine = sine * turn_cos + cosine * turn_sin;
    cosine = turned;
  }
  for (int i = length; i < self->plain->size; i++)
    plain[i] = sloped[i] = 0;
  return power;
}

static float noise_power(const RsFft *fft, int first, double stride) {
  float sorted[BAND_BINS];
  for (int i = 0; i < BAND_BINS; i++) {
    float power = rs_fft_power(fft->bins[MIN(first + (int)(i * stride), fft->bin_count - 1)]);
    int at = i;
    for (; at > 0 && sorted[at - 1] > power; at--)
      sorted[at] = sorted[at - 1];
    sorted[at] = power;
  }
  return sorted[BAND_BINS / 4];
}

static void add_unless_side_lobe(const RsPeakFinder *self, int bin, float noise, float threshold,
                                 RsPeaks *peaks) {
  const RsFftBin *plain = &self->plain->bins[bin];
  float power = rs_fft_power(*plain);
  RsFftBin sloped = self->sloped->bins[bin];
  double shift = ((double)sloped.re * plain->im - (double)sloped.im * plain->re) / power;
  double hertz = (double)bin * RS_SIGNAL_RATE / self->plain->size + shift * peaks->bin_hertz;
  if (fabs(shift) > SIDE_LOBE_BINS || hertz < LOWEST_HERTZ || peaks->count == RS_MAX_PEAKS)
    return;
  peaks->peaks[peaks->count++] = (RsSpectralPeak){
      .hertz = hertz,
      .amplitude = sqrtf(power),
      .error_hertz = peaks->bin_hertz * sqrtf(noise / power),
      .weight = sqrtf(sqrtf(power)) - sqrtf(sqrtf(threshold)) / 2,
  };
}

void rs_peak_finder_run(RsPeakFinder *self, const RsSignal *signal, gint64 end, int length,
                        RsPeaks *peaks) {
  RsFft *fft = self->plain;
  g_return_if_fail(length > 0 && length <= fft->size);
  rs_signal_read(signal, end - length, length, fft->samples);
  peaks->count = 0;
  peaks->bin_hertz = (double)RS_SIGNAL_RATE / length;
  peaks->power = apply_windows(self, length);
  rs_fft_forward(fft);
  rs_fft_forward(self->sloped);

  int last = (int)(HIGHEST_HERTZ * fft->size / RS_SIGNAL_RATE);
  float *powers = fft->samples; /* which the transform has finished with */
  rs_power_spectrum(fft, last + 1, powers);
  float highest = rs_greatest_power(powers, 1, last);
  double stride = (double)fft->size / length;
  int band = (int)(BAND_BINS * stride);
  for (int first = 1; first < last; first += band) {
    float noise = noise_power(fft, first, stride);
    RsPeakRule rule = {.least_power = MAX(PEAK_OVER_NOISE * noise, PEAK_UNDER_HIGHEST * highest)};
    int band_end = MIN(first + band, last);
    for (int bin = rs_next_peak(powers, first, band_end, &rule); bin < band_end;
         bin = rs_next_peak(powers, bin + 1, band_end, &rule))
      add_unless_side_lobe(self, bin, noise, rule.least_power, peaks);
  }
}

const RsSpectralPeak *rs_peaks_find(const RsPeaks *self, double hertz, double tolerance_hertz) {
  int low = 0;
  for (int high = self->count; low < high;) {
    int middle = (low + high) / 2;
    if (self->peaks[middle].hertz < hertz - tolerance_hertz)
      low = middle + 1;
    else
      high = middle;
  }
  const RsSpectralPeak *best = NULL;
  for (int i = low; i < self->count && self->peaks[i].hertz <= hertz + tolerance_hertz; i++)
    if (!best || self->peaks[i].amplitude > best->amplitude)
      best = &self->peaks[i];
  return best;
}

void rs_peaks_discount(RsPeaks *self, const RsPeaks *before) {
  double tolerance = fmax(self->bin_hertz, before->bin_hertz);
  for (RsSpectralPeak *peak = self->peaks; peak < self->peaks + self->count; peak++) {
    const RsSpectralPeak *old = rs_peaks_find(before, peak->hertz, tolerance);
    if (old)
      peak->weight *= sqrt(fmax(1 - old->amplitude / peak->amplitude, OLD_SHARE));
  }
}
