/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/leak/leak-filter.h"

#include "dsp/vectors.h"

/* Neighbouring bins are worked on together. */
enum { GROUPS = RS_LEAK_BINS / RS_LANES, TAPS = RS_LEAK_TAPS, TRIANGLE = TAPS * (TAPS + 1) / 2 };

/* Added to the diagonal as a share of it, so that single precision can factor the matrix. */
#define LOADING 1e-4f

typedef struct {
  RsLanes re, im;
} Complex;

/* The matrices are Hermitian, and only their lower triangles are kept, row by row. */
struct RsLeakFilter {
  Complex *covariances;  /* of the inputs */
  Complex *correlations; /* of the inputs with what was heard */
  Complex *factors;      /* L of the last solution's LDL*, with 1 / D on the diagonal */
  Complex *coefficients; /* conjugated */
};

static inline size_t row_start(int row) {
  return (size_t)row * (row + 1) / 2;
}

static inline RsLanes load(const float *values, size_t group) {
  return rs_lanes_load(values + group * RS_LANES);
}

static inline void store(float *values, size_t group, RsLanes lanes) {
  rs_lanes_store(values + group * RS_LANES, lanes);
}

static inline Complex load_bins(const RsLeakSpectrum *spectrum, size_t group) {
  return (Complex){load(spectrum->re, group), load(spectrum->im, group)};
}

static inline Complex plus(Complex a, Complex b) {
  return (Complex){a.re + b.re, a.im + b.im};
}

static inline Complex minus(Complex a, Complex b) {
  return (Complex){a.re - b.re, a.im - b.im};
}

static inline Complex scaled(Complex a, RsLanes factor) {
  return (Complex){a.re * factor, a.im * factor};
}

static inline Complex times(Complex a, Complex b) {
  return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline Complex times_conjugate(Complex a, Complex b) {
  return (Complex){a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

static Complex *allocate(size_t per_group) {
  return g_aligned_alloc0(GROUPS * per_group, sizeof(Complex), sizeof(Complex));
}

RsLeakFilter *rs_leak_filter_new(void) {
  RsLeakFilter *self = g_new0(RsLeakFilter, 1);
  self->covariances = allocate(TRIANGLE);
  self->correlations = allocate(TAPS);
  self->factors = allocate(TRIANGLE);
  self->coefficients = allocate(TAPS);
  return self;
}

void rs_leak_filter_free(RsLeakFilter *self) {
  if (!self)
    return;
  g_aligned_free(self->covariances);
  g_aligned_free(self->correlations);
  g_aligned_free(self->factors);
  g_aligned_free(self->coefficients);
  g_free(self);
}

void rs_leak_filter_reset(RsLeakFilter *self) {
  rs_leak_filter_forget(self, 0);
  memset(self->factors, 0, GROUPS * TRIANGLE * sizeof(Complex));
  memset(self->coefficients, 0, sizeof(Complex) * GROUPS * TAPS);
}

static void scale_all(Complex *values, size_t count, float factor) {
  if (factor == 0)
    memset(values, 0, count * sizeof *values);
  else
    for (size_t i = 0; i < count; i++)
      values[i] = scaled(values[i], (RsLanes){0} + factor);
}

void rs_leak_filter_forget(RsLeakFilter *self, float kept) {
  scale_all(self->covariances, GROUPS * TRIANGLE, kept);
  scale_all(self->correlations, (size_t)GROUPS * TAPS, kept);
}

RS_VECTORISED void rs_leak_filter_add(RsLeakFilter *self, const RsLeakSpectrum *const *inputs,
                                      const RsLeakSpectrum *heard, const float *weights) {
  Complex *covariance = self->covariances, *correlation = self->correlations;
  for (size_t group = 0; group < GROUPS; group++) {
    Complex x[TAPS], y = load_bins(heard, group);
    for (int row = 0; row < TAPS; row++, correlation++) {
      x[row] = load_bins(inputs[row], group);
      Complex weighted = scaled(x[row], load(weights, group));
      for (int column = 0; column <= row; column++, covariance++)
        *covariance = plus(*covariance, times_conjugate(weighted, x[column]));
      *correlation = plus(*correlation, times_conjugate(weighted, y));
    }
  }
}

static inline void factorise(const Complex *matrix, const float *tap_shares, RsLanes level,
                             Complex *factor) {
  for (int row = 0; row < TAPS; row++) {
    const Complex *given = matrix + row_start(row);
    Complex *lower = factor + row_start(row), unscaled[TAPS];
    RsLanes diagonal = given[row].re * (1 + LOADING) + 1 / (level * tap_shares[row]);
    for (int column = 0; column < row; column++) {
      const Complex *above = factor + row_start(column);
      Complex sum = given[column];
      for (int i = 0; i < column; i++)
        sum = minus(sum, times_conjugate(unscaled[i], above[i]));
      unscaled[column] = sum;
      lower[column] = scaled(sum, above[column].re);
      diagonal -= times_conjugate(sum, lower[column]).re;
    }
    lower[row].re = 1 / diagonal;
  }
}

/* Multiplies a vector by the inverse of L. */
static inline void substitute_forward(const Complex *factor, Complex *vector) {
  for (int row = 1; row < TAPS; row++) {
    Complex sum = vector[row];
    for (int column = 0; column < row; column++)
      sum = minus(sum, times(factor[row_start(row) + column], vector[column]));
    vector[row] = sum;
  }
}

RS_VECTORISED void rs_leak_filter_solve(RsLeakFilter *self, const float *tap_shares,
                                        const float *levels, int part, int part_count) {
  for (size_t group = part; group < GROUPS; group += part_count) {
    Complex *factor = self->factors + group * TRIANGLE;
    Complex *solution = self->coefficients + group * TAPS;
    factorise(self->covariances + group * TRIANGLE, tap_shares, load(levels, group), factor);
    memcpy(solution, self->correlations + group * TAPS, TAPS * sizeof(Complex));
    substitute_forward(factor, solution);
    for (int row = TAPS - 1; row >= 0; row--) {
      Complex sum = scaled(solution[row], factor[row_start(row) + row].re);
      for (int below = row + 1; below < TAPS; below++)
        sum = minus(sum, times_conjugate(solution[below], factor[row_start(below) + row]));
      solution[row] = sum;
    }
  }
}

RS_VECTORISED void rs_leak_filter_predict(const RsLeakFilter *self,
                                          const RsLeakSpectrum *const *inputs,
                                          RsLeakSpectrum *predicted) {
  const Complex *coefficient = self->coefficients;
  for (size_t group = 0; group < GROUPS; group++) {
    Complex sum = {0};
    for (int tap = 0; tap < TAPS; tap++)
      sum = plus(sum, times_conjugate(load_bins(inputs[tap], group), *coefficient++));
    store(predicted->re, group, sum.re);
    store(predicted->im, group, sum.im);
  }
}

RS_VECTORISED void rs_leak_filter_doubt(const RsLeakFilter *self,
                                        const RsLeakSpectrum *const *inputs, float *variances) {
  for (size_t group = 0; group < GROUPS; group++) {
    const Complex *factor = self->factors + group * TRIANGLE;
    Complex x[TAPS];
    for (int tap = 0; tap < TAPS; tap++)
      x[tap] = load_bins(inputs[tap], group);
    substitute_forward(factor, x);
    RsLanes sum = {0};
    for (int tap = 0; tap < TAPS; tap++)
      sum += times_conjugate(x[tap], x[tap]).re * factor[row_start(tap) + tap].re;
    store(variances, group, sum);
  }
}

void rs_leak_filter_weigh_taps(const RsLeakFilter *self, float weights[RS_LEAK_TAPS]) {
  RsLanes sums[TAPS] = {0};
  for (size_t group = 0; group < GROUPS; group++) {
    RsLanes known = self->covariances[group * TRIANGLE].re;
    for (int tap = 0; tap < TAPS; tap++) {
      Complex coefficient = self->coefficients[group * TAPS + tap];
      sums[tap] += times_conjugate(coefficient, coefficient).re * known;
    }
  }
  for (int tap = 0; tap < TAPS; tap++)
    weights[tap] = sums[tap][0] + sums[tap][1] + sums[tap][2] + sums[tap][3];
}
