/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/timbre/partial-fit.h"

#include <math.h>

#define LEAST_PARTIALS 4

/* What is expected before any partial is seen: the note's tuning, B, and the flattening of the
 * fundamental. */
#define TUNING_CENTS 25
#define WIDEST_B 0.001
#define PULL_HERTZ 0.4
#define PULL_SCATTER_HERTZ 0.3

/* A real partial is off the curve by a share of a bin, as it is two modes that beat; by some cents,
 * as the pitch sinks and each partial dies at its own rate; and by the noise, in bins at 0 dB. */
#define SCATTER_BINS 0.03F
#define SCATTER_CENTS 0.3F
#define NOISE_BINS 1.0F

/* Of Student's t, which the partials' errors follow. */
#define DEGREES_OF_FREEDOM 3
#define ROUNDS 3
/* The usual scatter counts as this many partials beside the note's own. */
#define USUAL_PARTIALS 3

enum { TUNING, STIFFNESS, PULL };

static float square(float x) {
  return x * x;
}

float rs_partial_variance(float hertz, float bin_hertz, float clearness) {
  return square(bin_hertz) * (square(SCATTER_BINS) + square(NOISE_BINS) / clearness) +
         square(hertz * (SCATTER_CENTS / RS_CENTS_PER_NEPER));
}

static void forget(RsPartialFit *self) {
  memset(self->covariance, 0, sizeof self->covariance);
  self->terms[TUNING] = self->terms[STIFFNESS] = 0;
  self->terms[PULL] = 2 * PULL_HERTZ / self->hertz;
  self->covariance[TUNING][TUNING] = square(2 * TUNING_CENTS / RS_CENTS_PER_NEPER);
  self->covariance[STIFFNESS][STIFFNESS] = square(WIDEST_B);
  self->covariance[PULL][PULL] = square(2 * PULL_SCATTER_HERTZ / self->hertz);
}

void rs_partial_fit_init(RsPartialFit *self, float hertz) {
  self->hertz = hertz;
  self->count = 0;
  forget(self);
}

/* The fit at one partial's number. The value is (f(n) / n f0)² - 1. */
typedef struct {
  double value;
  double variance;
  double covariance[RS_FIT_TERMS]; /* of the value with each term */
} Forecast;

static Forecast forecast(const RsPartialFit *self, int number) {
  const double row[RS_FIT_TERMS] = {1, number * number, -1.0 / (number * number)};
  Forecast result = {0};
  for (int i = 0; i < RS_FIT_TERMS; i++) {
    for (int j = 0; j < RS_FIT_TERMS; j++)
      result.covariance[i] += self->covariance[i][j] * row[j];
    result.value += self->terms[i] * row[i];
    result.variance += result.covariance[i] * row[i];
  }
  return result;
}

static double value_of(const RsPartialFit *self, const RsPartial *partial) {
  double ratio = (double)partial->hertz / (partial->number * (double)self->hertz);
  return ratio * ratio - 1;
}

static double variance_of(const RsPartial *partial) {
  return 4 * partial->variance / square(partial->hertz);
}

/* A Kalman filter's step. */
static void update(RsPartialFit *self, const Forecast *expected, double value, double variance) {
  double gain = 1 / (expected->variance + variance);
  for (int i = 0; i < RS_FIT_TERMS; i++) {
    self->terms[i] += gain * expected->covariance[i] * (value - expected->value);
    for (int j = 0; j < RS_FIT_TERMS; j++)
      self->covariance[i][j] -= gain * expected->covariance[i] * expected->covariance[j];
  }
}

/* By how much the variance of a partial is raised when it strays by this many variances. */
static double distrust(double strayed) {
  return (DEGREES_OF_FREEDOM + strayed) / (DEGREES_OF_FREEDOM + 1);
}

RsPartial rs_partial_fit_predict(const RsPartialFit *self, int number) {
  Forecast expected = forecast(self, number);
  float hertz = (float)number * self->hertz * sqrtf(fmaxf(1 + (float)expected.value, 0));
  return (RsPartial){number, hertz, (float)expected.variance * square(hertz / 2)};
}

void rs_partial_fit_add(RsPartialFit *self, RsPartial partial) {
  if (self->count == RS_PARTIALS)
    return;
  self->partials[self->count++] = partial;
  Forecast expected = forecast(self, partial.number);
  double value = value_of(self, &partial);
  double variance = variance_of(&partial);
  double off = value - expected.value;
  update(self, &expected, value, variance * distrust(off * off / (expected.variance + variance)));
}

RsPartialCurve rs_partial_fit_solve(RsPartialFit *self) {
  if (self->count < LEAST_PARTIALS)
    return (RsPartialCurve){0};
  double scatter = 1; /* as a multiple of the usual variance */
  for (int round = 0; round < ROUNDS; round++) {
    double variances[RS_PARTIALS];
    double sum = USUAL_PARTIALS;
    for (int i = 0; i < self->count; i++) {
      const RsPartial *partial = &self->partials[i];
      double off = value_of(self, partial) - forecast(self, partial->number).value;
      double strayed = off * off / variance_of(partial);
      variances[i] = variance_of(partial) * distrust(strayed / scatter);
      sum += strayed / distrust(strayed / scatter);
    }
    scatter = sum / (USUAL_PARTIALS + self->count - 2);
    forget(self);
    for (int i = 0; i < self->count; i++) {
      Forecast expected = forecast(self, self->partials[i].number);
      update(self, &expected, value_of(self, &self->partials[i]), scatter * variances[i]);
    }
  }
  double tuning = 1 + self->terms[TUNING];
  return (RsPartialCurve){(float)(self->terms[STIFFNESS] / tuning),
                          (float)sqrt(self->covariance[STIFFNESS][STIFFNESS]),
                          (float)sqrt(scatter)};
}
