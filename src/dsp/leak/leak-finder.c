/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/leak/leak-finder.h"

#include "dsp/fft.h"

#include <math.h>

enum {
  SIZE = RS_LEAK_FINDER_KNOWN,
  TAPER = 512,
  /* Small loudspeakers have nothing lower, and drift blurs what is higher. */
  FIRST_BIN = 100 * SIZE / RS_SIGNAL_RATE,
  END_BIN = 5000 * SIZE / RS_SIGNAL_RATE,
  /* Attacks that merely coincide raise the correlation over this many lags, not at one. */
  NEIGHBOURS = 200,
  PEAK_WIDTH = 8,
};

/* Standard deviations. Chance reaches 5 among so many lags. */
#define LEAST_PEAK 7.0f

#define MEMORY 0.4f /* a call */

struct RsLeakFinder {
  RsFft *heard, *known;
  float taper[TAPER];
  RsFftBin cross[END_BIN];
};

RsLeakFinder *rs_leak_finder_new(void) {
  RsLeakFinder *self = g_new0(RsLeakFinder, 1);
  self->heard = rs_fft_new(SIZE);
  self->known = rs_fft_new(SIZE);
  for (int i = 0; i < TAPER; i++)
    self->taper[i] = (float)(0.5 - 0.5 * cos(G_PI * (i + 0.5) / TAPER));
  return self;
}

void rs_leak_finder_free(RsLeakFinder *self) {
  if (!self)
    return;
  rs_fft_free(self->heard);
  rs_fft_free(self->known);
  g_free(self);
}

void rs_leak_finder_reset(RsLeakFinder *self) {
  memset(self->cross, 0, sizeof self->cross);
}

static void transform(const RsLeakFinder *self, RsFft *fft, int count) {
  for (int i = 0; i < TAPER; i++) {
    fft->samples[i] *= self->taper[i];
    fft->samples[count - 1 - i] *= self->taper[i];
  }
  rs_fft_forward(fft);
}

static void add_cross_spectrum(RsLeakFinder *self) {
  for (int k = FIRST_BIN; k < END_BIN; k++) {
    RsFftBin a = self->known->bins[k], b = self->heard->bins[k];
    RsFftBin cross = {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
    float size = sqrtf(rs_fft_power(cross));
    if (size > 1e-12f && isfinite(size))
      self->cross[k] = (RsFftBin){MEMORY * self->cross[k].re + cross.re / size,
                                  MEMORY * self->cross[k].im + cross.im / size};
  }
}

static float mean_square(const float *correlation, int first, int end) {
  float sum = 0;
  for (int i = first; i < end; i++)
    sum += correlation[(i + SIZE) % SIZE] * correlation[(i + SIZE) % SIZE];
  return sum / (float)(end - first);
}

bool rs_leak_finder_compare(RsLeakFinder *self, const RsSignal *recording, gint64 end,
                            const float *known, int *ahead) {
  rs_signal_read(recording, end - RS_LEAK_FINDER_HEARD, RS_LEAK_FINDER_HEARD, self->heard->samples);
  transform(self, self->heard, RS_LEAK_FINDER_HEARD);
  memcpy(self->known->samples, known, SIZE * sizeof(float));
  transform(self, self->known, SIZE);
  add_cross_spectrum(self);

  memset(self->known->bins, 0, self->known->bin_count * sizeof(RsFftBin));
  memcpy(self->known->bins, self->cross, sizeof self->cross);
  rs_fft_inverse(self->known);
  const float *correlation = self->known->samples;
  int peak = 0;
  for (int i = 1; i <= 2 * RS_LEAK_FINDER_REACH; i++)
    if (fabsf(correlation[i]) > fabsf(correlation[peak]))
      peak = i;
  *ahead = peak - RS_LEAK_FINDER_REACH;
  /* The room's reflections lie on the other side of the peak. */
  float chance = MAX(mean_square(correlation, 0, 2 * RS_LEAK_FINDER_REACH),
                     mean_square(correlation, peak + PEAK_WIDTH, peak + NEIGHBOURS));
  return correlation[peak] * correlation[peak] > LEAST_PEAK * LEAST_PEAK * chance;
}
