/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/peaks.h"

#include <math.h>

/* Keep the parabola finite beside an empty bin, and on a top that is flat. */
#define LEAST_POWER_RATIO 1e-12F
#define LEAST_CURVATURE 1e-6F

void rs_power_spectrum(const RsFft *fft, int count, float *powers) {
  g_return_if_fail(count <= fft->bin_count);
  const RsFftBin *restrict bins = fft->bins;
  float *restrict out = powers;
  for (int bin = 0; bin < count; bin++)
    out[bin] = rs_fft_power(bins[bin]);
}

float rs_greatest_power(const float *powers, int first, int end) {
  float greatest = 0;
  for (int bin = first; bin < end; bin++)
    greatest = MAX(greatest, powers[bin]);
  return greatest;
}

static float side_power(const float *powers, int bin, const RsPeakRule *rule) {
  float below = powers[bin - rule->side_bins];
  float above = powers[bin + rule->side_bins];
  if (rule->sides == RS_PEAK_OVER_MEAN_SIDE)
    return (below + above) / 2;
  return rule->sides == RS_PEAK_OVER_EITHER_SIDE ? MIN(below, above) : MAX(below, above);
}

int rs_next_peak(const float *powers, int first, int end, const RsPeakRule *rule) {
  /* One branch for all three tests, as noise makes each alone unpredictable. */
  for (int bin = first; bin < end; bin++)
    if ((int)(powers[bin] > rule->least_power) &
        (powers[bin] > rule->prominence * side_power(powers, bin, rule)) &
        rs_is_local_maximum(powers, bin))
      return bin;
  return end;
}

float rs_peak_offset_hann(const float *powers, int bin) {
  float below = sqrtf(powers[bin - 1]);
  float above = sqrtf(powers[bin + 1]);
  return 2 * (above - below) / (below + 2 * sqrtf(powers[bin]) + above);
}

float rs_peak_offset_parabola(const float *powers, int bin) {
  float below = logf(MAX(powers[bin - 1] / powers[bin], LEAST_POWER_RATIO));
  float above = logf(MAX(powers[bin + 1] / powers[bin], LEAST_POWER_RATIO));
  return (below - above) / (2 * MIN(below + above, -LEAST_CURVATURE));
}
