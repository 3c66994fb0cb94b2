/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "support/partial.h"

#include <complex.h>
#include <math.h>

#define PRECISION_CENTS 0.005

double rs_partial_amplitude(const float *samples, size_t count, double sample_rate, double hertz) {
  double complex turn = cexp(-2 * G_PI * I * hertz / sample_rate);
  double complex window_turn = cexp(2 * G_PI * I / (double)count);
  double complex phasor = 1;
  double complex window = 1;
  double complex sum = 0;
  for (size_t i = 0; i < count; i++) {
    sum += samples[i] * (1 - creal(window)) * phasor;
    phasor *= turn;
    window *= window_turn;
  }
  return 2 * cabs(sum) / (double)count;
}

double rs_partial_cents(const float *samples, size_t count, double sample_rate, double hertz,
                        double range_cents) {
  double best = 0;
  while (range_cents > PRECISION_CENTS) {
    double centre = best;
    double loudest = 0;
    for (int i = -4; i <= 4; i++) {
      double cents = centre + range_cents * i / 4;
      double level = rs_partial_amplitude(samples, count, sample_rate, hertz * exp2(cents / 1200));
      if (level > loudest) {
        loudest = level;
        best = cents;
      }
    }
    range_cents /= 4;
  }
  return best;
}
