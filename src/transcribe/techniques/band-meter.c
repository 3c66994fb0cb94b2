/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/band-meter.h"

#include "dsp/fft.h"

#include <math.h>

/* Under the noise of any converter, so that digital silence has a level. */
#define LEAST_POWER 1e-10f

struct RsBandMeter {
  const RsSignal *signal;
  RsFft *fft;
  float *window;
};

RsBandMeter *rs_band_meter_new(const RsSignal *signal, double window_seconds) {
  int size = (int)lround(window_seconds * RS_SIGNAL_RATE);
  RsBandMeter *self = g_new(RsBandMeter, 1);
  *self = (RsBandMeter){signal, rs_fft_new(size), g_new(float, size)};
  for (int i = 0; i < size; i++)
    self->window[i] = (float)(0.5 - 0.5 * cos(2 * G_PI * i / size));
  return self;
}

void rs_band_meter_free(RsBandMeter *self) {
  if (!self)
    return;
  rs_fft_free(self->fft);
  g_free(self->window);
  g_free(self);
}

static int first_bin_from(const RsFft *fft, double hertz) {
  return (int)fmin(ceil(hertz * fft->size / RS_SIGNAL_RATE), fft->bin_count);
}

void rs_band_meter_read(RsBandMeter *self, double seconds, const double *edges_hz, int count,
                        float *decibels) {
  RsFft *fft = self->fft;
  rs_signal_read(self->signal, llround(seconds * RS_SIGNAL_RATE) - fft->size / 2, (size_t)fft->size,
                 fft->samples);
  for (int i = 0; i < fft->size; i++)
    fft->samples[i] *= self->window[i];
  rs_fft_forward(fft);
  for (int band = 0; band < count; band++) {
    float power = LEAST_POWER;
    int end = first_bin_from(fft, edges_hz[band + 1]);
    for (int bin = first_bin_from(fft, edges_hz[band]); bin < end; bin++)
      power += rs_fft_power(fft->bins[bin]);
    decibels[band] = 10 * log10f(power);
  }
}
