/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/peaks.h"

#include "dsp/vectors.h"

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
  RsLanes even = {0}, odd = {0};
  for (; first + 2 * RS_LANES <= end; first += 2 * RS_LANES) {
    even = rs_lanes_max(even, rs_lanes_load(powers + first));
    odd = rs_lanes_max(odd, rs_lanes_load(powers + first + RS_LANES));
  }
  float greatest = rs_lanes_greatest(rs_lanes_max(even, odd));
  for (; first < end; first++)
    greatest = MAX(greatest, powers[first]);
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
