/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/tuner/tuner-series.h"

#include <math.h>

#define LOWEST_HERTZ 26.0
#define HIGHEST_HERTZ 2100.0

/* A candidate is one of the heaviest peaks, taken as one of the first few partials. */
#define CANDIDATE_PEAKS 5
#define CANDIDATE_PARTIALS 7
/* The octave below has every partial of a note, so higher partials must count for less. */
#define PARTIAL_DISCOUNT 0.3

/* How far from its place a partial is looked for, as a share of its frequency: widely until the
 * pitch is known, since the peg may have turned, and never near the next partial. */
#define FIRST_TOLERANCE 0.025
#define LATER_TOLERANCE 0.009
#define SPACING_TOLERANCE 0.2

/* Partials above these add nothing to the precision, and stray further from the formula. */
#define FITTED_PARTIALS 12
/* Even without noise, a real string's partial strays by about this share: a third of a cent. */
#define PARTIAL_STRAY 2e-4
#define OUTLIER_DEVIATIONS 2.0
#define FIT_ROUNDS 4
#define STIFFNESS_SPREAD 1e-3
#define STIFFEST 3e-3
/* A partial this far under the strongest (50 dB) does not tell one octave from another. */
#define NEGLIGIBLE_AMPLITUDE 0.003

double rs_series_partial_hertz(const RsSeries *self, int number) {
  return number * self->hertz *
         sqrt((1 + self->stiffness * number * number) / (1 + self->stiffness));
}

/* One round of least squares: (f(n) / n)² is a straight line in n². */
static void fit_line(RsSeries *self, double usual_stiffness, double stiffness_spread,
                     double outlier_deviations) {
  double prior = 1 / (stiffness_spread * stiffness_spread);
  double sum = 0;
  double sum_x = 0;
  double sum_y = 0;
  double sum_xx = prior;
  double sum_xy = prior * usual_stiffness;
  for (int number = 1; number <= FITTED_PARTIALS; number++) {
    const RsSpectralPeak *peak = self->partials[number - 1];
    if (!peak)
      continue;
    double error = hypot(peak->error_hertz / peak->hertz, PARTIAL_STRAY);
    double miss = (peak->hertz / rs_series_partial_hertz(self, number) - 1) / outlier_deviations;
    double weight = 1 / (4 * (error * error + miss * miss));
    double ratio = peak->hertz / (number * self->hertz);
    double x = number * number - 1;
    double y = ratio * ratio - 1;
    sum += weight;
    sum_x += weight * x;
    sum_y += weight * y;
    sum_xx += weight * x * x;
    sum_xy += weight * x * y;
  }
  if (sum == 0)
    return;
  double slope = (sum * sum_xy - sum_x * sum_y) / (sum * sum_xx - sum_x * sum_x);
  slope = CLAMP(slope, 0, STIFFEST);
  self->hertz *= sqrt(1 + (sum_y - slope * sum_x) / sum);
  self->stiffness = slope / (1 - slope);
}

void rs_series_fit(RsSeries *self, double usual_stiffness, double stiffness_spread) {
  for (int round = 0; round < FIT_ROUNDS; round++)
    fit_line(self, usual_stiffness, stiffness_spread, OUTLIER_DEVIATIONS);
}

static RsSeries gather(const RsPeaks *peaks, double hertz) {
  RsSeries series = {.hertz = hertz};
  int found = 0;
  for (int number = 1; number <= RS_SERIES_PARTIALS; number++) {
    double place = rs_series_partial_hertz(&series, number);
    double tolerance = place * (found < 2 ? FIRST_TOLERANCE : LATER_TOLERANCE);
    tolerance = fmin(tolerance + peaks->bin_hertz / 8, SPACING_TOLERANCE * hertz);
    series.partials[number - 1] = rs_peaks_find(peaks, place, tolerance);
    if (series.partials[number - 1] && ++found >= 2 && number <= FITTED_PARTIALS)
      fit_line(&series, 0, STIFFNESS_SPREAD, OUTLIER_DEVIATIONS);
  }
  return series;
}

RsSeries rs_series_follow(const RsPeaks *peaks, double hertz) {
  RsSeries series = gather(peaks, hertz);
  rs_series_fit(&series, 0, STIFFNESS_SPREAD);
  return series;
}

static double weigh(const RsSeries *self, double discount) {
  double sum = 0;
  for (int i = 0; i < RS_SERIES_PARTIALS; i++)
    if (self->partials[i])
      sum += self->partials[i]->weight * pow(i + 1, -discount);
  return sum;
}

static const RsSpectralPeak *heaviest_under(const RsPeaks *peaks, double weight) {
  const RsSpectralPeak *best = NULL;
  for (const RsSpectralPeak *peak = peaks->peaks; peak < peaks->peaks + peaks->count; peak++)
    if (peak->weight < weight && (!best || peak->weight > best->weight))
      best = peak;
  return best;
}

RsSeries rs_series_identify(const RsPeaks *peaks) {
  RsSeries best = {0};
  double best_score = 0;
  const RsSpectralPeak *peak = heaviest_under(peaks, INFINITY);
  for (int rank = 0; peak && rank < CANDIDATE_PEAKS; rank++) {
    for (int number = 1; number <= CANDIDATE_PARTIALS; number++) {
      double hertz = peak->hertz / number;
      if (hertz < LOWEST_HERTZ || hertz > HIGHEST_HERTZ)
        continue;
      RsSeries series = gather(peaks, hertz);
      double score = weigh(&series, PARTIAL_DISCOUNT);
      if (score > best_score) {
        best = series;
        best_score = score;
      }
    }
    peak = heaviest_under(peaks, peak->weight);
  }
  rs_series_fit(&best, 0, STIFFNESS_SPREAD);
  return best;
}

double rs_series_share(const RsSeries *self, const RsPeaks *peaks) {
  double reach_hertz = rs_series_partial_hertz(self, RS_SERIES_PARTIALS) + self->hertz / 2;
  double all = 0;
  for (int i = 0; i < peaks->count && peaks->peaks[i].hertz < reach_hertz; i++)
    all += peaks->peaks[i].weight;
  return all > 0 ? weigh(self, 0) / all : 0;
}

double rs_series_power(const RsSeries *self) {
  double power = 0;
  for (int i = 0; i < RS_SERIES_PARTIALS; i++)
    if (self->partials[i])
      power += self->partials[i]->amplitude * self->partials[i]->amplitude / 2;
  return power;
}

bool rs_series_is_rooted(const RsSeries *self) {
  double least = NEGLIGIBLE_AMPLITUDE * sqrt(2 * rs_series_power(self));
  int divisor = 0;
  for (int number = 1; number <= FITTED_PARTIALS; number++) {
    if (!self->partials[number - 1] || self->partials[number - 1]->amplitude < least)
      continue;
    for (int other = number; other > 0;) {
      int rest = divisor % other;
      divisor = other;
      other = rest;
    }
  }
  return divisor == 1;
}
