/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/band-meter.h"

#include "dsp/peaks.h"

#include <math.h>

/* Under the noise of any converter, so that digital silence has a level. */
#define LEAST_POWER 1e-10f

struct RsBandMeter {
  const RsSignal *signal;
  RsFft *fft;
  float *window;
  float *powers; /* by bin */
  gint64 centre; /* the sample that they were taken at */
};

RsBandMeter *rs_band_meter_new(const RsSignal *signal, double window_seconds) {
  int size = (int)lround(window_seconds * RS_SIGNAL_RATE);
  RsBandMeter *self = g_new(RsBandMeter, 1);
  *self = (RsBandMeter){signal, rs_fft_new(size), g_new(float, size), g_new0(float, size / 2 + 1),
                        G_MININT64};
  for (int i = 0; i < size; i++)
    self->window[i] = (float)(0.5 - 0.5 * cos(2 * G_PI * i / size));
  return self;
}

void rs_band_meter_free(RsBandMeter *self) {
  if (!self)
    return;
  rs_fft_free(self->fft);
  g_free(self->window);
  g_free(self->powers);
  g_free(self);
}

static int first_bin_from(const RsFft *fft, double hertz) {
  return (int)fmin(ceil(hertz * fft->size / RS_SIGNAL_RATE), fft->bin_count);
}

void rs_band_meter_move(RsBandMeter *self, double seconds) {
  RsFft *fft = self->fft;
  gint64 centre = llround(seconds * RS_SIGNAL_RATE);
  if (centre == self->centre)
    return;
  self->centre = centre;
  rs_signal_read(self->signal, centre - fft->size / 2, (size_t)fft->size, fft->samples);
  for (int i = 0; i < fft->size; i++)
    fft->samples[i] *= self->window[i];
  rs_fft_forward(fft);
  rs_power_spectrum(fft, fft->bin_count, self->powers);
}

float rs_band_meter_level(const RsBandMeter *self, double low_hz, double high_hz) {
  float power = LEAST_POWER;
  int end = first_bin_from(self->fft, high_hz);
  for (int bin = first_bin_from(self->fft, low_hz); bin < end; bin++)
    power += self->powers[bin];
  return 10 * log10f(power);
}

double rs_band_meter_peak(const RsBandMeter *self, double low_hz, double high_hz) {
  int best = 0, end = MIN(first_bin_from(self->fft, high_hz), self->fft->bin_count - 1);
  for (int bin = MAX(first_bin_from(self->fft, low_hz), 1); bin < end; bin++)
    if (rs_is_local_maximum(self->powers, bin) && (!best || self->powers[bin] > self->powers[best]))
      best = bin;
  if (!best)
    return 0;
  return (best + (double)rs_peak_offset_hann(self->powers, best)) * RS_SIGNAL_RATE /
         self->fft->size;
}

void rs_band_meter_read(RsBandMeter *self, double seconds, const double *edges_hz, int count,
                        float *decibels) {
  rs_band_meter_move(self, seconds);
  for (int band = 0; band < count; band++)
    decibels[band] = rs_band_meter_level(self, edges_hz[band], edges_hz[band + 1]);
}
