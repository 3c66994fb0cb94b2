/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/partial-series.h"

#include "dsp/peaks.h"

#include <math.h>

#define LEAST_CLEARNESS 14.0F
/* A partial is looked for this many standard deviations either way, but never further than this
 * share of the way to its neighbours. */
#define REACH_DEVIATIONS 12.0F
#define REACH_SHARE 0.25F
/* The first that is found may be this far out of tune. */
#define FIRST_REACH_CENTS 60
/* The series is over when this many in a row are missing. Plucking and the pickup hide a few. */
#define MOST_MISSES 3
/* Beside the strongest partial. Anything fainter is rounding noise. */
#define FAINTEST_POWER 0.000000001F

/* A note that is all of the sound has this share of its power, and this share in partials that the
 * octave and the twelfth above it lack. */
#define WHOLE_SHARE 0.9F
#define OWN_SHARE 0.02F
/* Further out of tune, it is the next note. */
#define OWN_CENTS 50
#define LOBE_BINS 2

float rs_power_spectrum_clearness(const RsPowerSpectrum *self, int bin) {
  const float *at = self->powers + bin;
  float noise = at[-RS_SPECTRUM_MARGIN] + at[1 - RS_SPECTRUM_MARGIN] + at[RS_SPECTRUM_MARGIN - 1] +
                at[RS_SPECTRUM_MARGIN];
  return *at / (noise / 4 + G_MINFLOAT);
}

/* Returns the partial's power, or 0 if it is missing. */
static float find_partial(const RsPowerSpectrum *spectrum, const RsPartial *expected,
                          float furthest_hertz, float least_power, RsPartial *found) {
  float doubt = expected->variance +
                rs_partial_variance(expected->hertz, spectrum->bin_hertz, LEAST_CLEARNESS);
  float reach = MIN(REACH_DEVIATIONS * sqrtf(doubt), furthest_hertz);
  int first = MAX((int)((expected->hertz - reach) / spectrum->bin_hertz), RS_SPECTRUM_MARGIN);
  int last = MIN((int)((expected->hertz + reach) / spectrum->bin_hertz) + 1, spectrum->bins - 1);
  float best = -INFINITY;
  float power = 0;
  for (int bin = first; bin <= last; bin++) {
    if (!rs_is_local_maximum(spectrum->powers, bin) || spectrum->powers[bin] <= least_power)
      continue;
    float clearness = rs_power_spectrum_clearness(spectrum, bin);
    float hertz = ((float)bin + rs_peak_offset_hann(spectrum->powers, bin)) * spectrum->bin_hertz;
    float off = hertz - expected->hertz;
    float merit = logf(spectrum->powers[bin]) - off * off / (2 * doubt);
    if (clearness < LEAST_CLEARNESS || fabsf(off) > reach || merit <= best)
      continue;
    best = merit;
    power = spectrum->powers[bin];
    *found = (RsPartial){expected->number, hertz,
                         rs_partial_variance(hertz, spectrum->bin_hertz, clearness)};
  }
  return power;
}

void rs_partial_series_follow(const RsPowerSpectrum *spectrum, RsPartialFit *fit) {
  float strongest = 0;
  for (int number = 1, missed = 0; number <= RS_PARTIALS && missed < MOST_MISSES; number++) {
    RsPartial expected = rs_partial_fit_predict(fit, number);
    RsPartial found = {0};
    float furthest = fit->count ? REACH_SHARE * fit->hertz
                                : FIRST_REACH_CENTS / RS_CENTS_PER_NEPER * expected.hertz;
    float power = find_partial(spectrum, &expected, furthest, FAINTEST_POWER * strongest, &found);
    missed = power > 0 ? 0 : missed + 1;
    strongest = MAX(strongest, power);
    if (power > 0)
      rs_partial_fit_add(fit, found);
  }
}

static float sum_powers(const RsPowerSpectrum *spectrum, int first, int end) {
  float sum = 0;
  for (int bin = first; bin < end; bin++)
    sum += spectrum->powers[bin];
  return sum;
}

bool rs_partial_series_is_all(const RsPowerSpectrum *spectrum, const RsPartialFit *fit) {
  float series = 0;
  float own = 0;
  for (const RsPartial *partial = fit->partials; partial < fit->partials + fit->count; partial++) {
    int bin = (int)lroundf(partial->hertz / spectrum->bin_hertz);
    float power = sum_powers(spectrum, bin - LOBE_BINS, bin + LOBE_BINS + 1);
    series += power;
    own += partial->number % 2 && partial->number % 3 ? power : 0;
  }
  float cents = RS_CENTS_PER_NEPER * logf(rs_partial_fit_predict(fit, 2).hertz / (2 * fit->hertz));
  return fabsf(cents) < OWN_CENTS &&
         series > WHOLE_SHARE * sum_powers(spectrum, RS_SPECTRUM_MARGIN, spectrum->bins) &&
         own > OWN_SHARE * series;
}
