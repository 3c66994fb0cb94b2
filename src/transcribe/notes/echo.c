/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/notes/echo.h"

#include "dsp/fft.h"
#include "dsp/vectors.h"

#include <math.h>

enum {
  SIZE = RS_ECHO_HEARD_SAMPLES,
  BINS = SIZE / 2 + 1,
  TAPS = RS_ECHO_TAPS,
  REACH = TAPS / 2,
  FADE_SAMPLES = 512,
  SHORTEST_DELAY = RS_SIGNAL_RATE * 7 / 100, /* anything sooner is heard as part of the attack */
  LONGEST_DELAY = RS_SIGNAL_RATE * 11 / 10,
  NEIGHBOURHOOD = RS_SIGNAL_RATE / 30, /* a ringing string has peaks a period apart */
  SMOOTHED_BINS = 48,                  /* 16 Hz: flattens partials, but not an echo's ripple */
  SLICE = 512,
  SLICES = SIZE / SLICE,
  NEWEST_SLICES = SLICES / 2,
};

#define LEAST_PEAK 0.05f     /* of the cepstrum, whose noise is about 0.006 */
#define NEIGHBOUR_SHARE 0.4f /* of the peak */
#define LEAST_GAIN 0.1f      /* fainter repeats do not pass for notes */
#define MOST_GAIN 0.8f
#define GAIN_HERTZ 700     /* where a repeat's gain is taken */
#define ATTACK_SHARE 0.08f /* of the strongest slice's energy */
#define AGREEING_SHARE 0.7f
#define ATTACK_GAP_SLICES 3
#define SILENT_SHARE 0.001 /* of the energy with which the echo was last heard */
#define MEMORY 0.8f        /* from one call to the next */

/* Least squares, for the two gains. */
typedef struct {
  float once_once, once_twice, twice_twice, once_now, twice_now;
} Products;

struct RsEchoFinder {
  RsFft *fft;
  RsFftBin spectrum[BINS];
  float fade[FADE_SAMPLES];
  Products slices[SLICES];
  RsEcho echo;
  float peak[TAPS]; /* the cepstrum round the delay, summed over the calls */
  Products sums;
  double heard_energy;
};

/* Gives `count` samples from `count + TAPS - 1`. */
static void filter(const float *restrict tone, const float *restrict from, size_t count,
                   float *restrict to) {
  memset(to, 0, count * sizeof *to);
  for (int tap = 0; tap < TAPS; tap++)
    for (size_t i = 0; i < count; i++)
      to[i] += tone[tap] * from[i + TAPS - 1 - tap];
}

static void filter_twice(const float *tone, const float *from, size_t count, float *to) {
  float between[SLICE + 2 * REACH];
  filter(tone, from, count + 2 * REACH, between);
  filter(tone, between, count, to);
}

RS_VECTORISED void rs_echo_remove(const RsEcho *self, const RsSignal *signal, gint64 start,
                                  size_t count, float *samples) {
  for (size_t done = 0; self->delay > 0 && done < count; done += SLICE) {
    float past[SLICE + 4 * REACH], once[SLICE], twice[SLICE];
    size_t part = MIN(SLICE, count - done);
    gint64 at = start + (gint64)done;
    rs_signal_read(signal, at - self->delay - REACH, part + 2 * REACH, past);
    filter(self->tone, past, part, once);
    rs_signal_read(signal, at - 2 * (self->delay + REACH), part + 4 * REACH, past);
    filter_twice(self->tone, past, part, twice);
    for (size_t i = 0; i < part; i++)
      samples[done + i] -= self->first * once[i] + self->second * twice[i];
  }
}

RsEchoFinder *rs_echo_finder_new(void) {
  RsEchoFinder *self = g_new0(RsEchoFinder, 1);
  self->fft = rs_fft_new(SIZE);
  for (int i = 0; i < FADE_SAMPLES; i++)
    self->fade[i] = (1 - cosf((float)G_PI * i / FADE_SAMPLES)) / 2;
  return self;
}

void rs_echo_finder_free(RsEchoFinder *self) {
  if (!self)
    return;
  rs_fft_free(self->fft);
  g_free(self);
}

static float dot(const float *one, const float *other, int count) {
  float sums[8] = {0};
  for (int i = 0; i < count; i += 8)
#pragma GCC unroll 1 /* unrolled, it is not vectorised */
    for (int lane = 0; lane < 8; lane++)
      sums[lane] += one[i + lane] * other[i + lane];
  return ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

/* Leaves it in the transform's samples, where an echo of gain g is a peak of g * SIZE. */
static void take_cepstrum(RsEchoFinder *self) {
  RsFft *fft = self->fft;
  for (int i = 0; i < FADE_SAMPLES; i++) {
    fft->samples[i] *= self->fade[i];
    fft->samples[SIZE - 1 - i] *= self->fade[i];
  }
  rs_fft_forward(fft);
  memcpy(self->spectrum, fft->bins, sizeof self->spectrum);
  for (int k = 0; k < BINS; k++) {
    union {
      float value;
      gint32 bits; /* a logarithm, near enough */
    } power = {rs_fft_power(self->spectrum[k]) + 1e-20f};
    fft->bins[k] = (RsFftBin){(float)power.bits * (float)(G_LN2 / (1 << 23)) - 80, 0};
  }
  rs_fft_inverse(fft);
}

/* 0 when there is no lone peak. */
static int find_peak(const float *cepstrum) {
  int best = 0;
  float height = LEAST_PEAK * SIZE;
  for (int lag = SHORTEST_DELAY; lag <= LONGEST_DELAY; lag++)
    if (fabsf(cepstrum[lag]) > height)
      height = fabsf(cepstrum[best = lag]);
  for (int away = 2 * REACH; best > 0 && away < NEIGHBOURHOOD; away++)
    if (MAX(fabsf(cepstrum[best - away]), fabsf(cepstrum[best + away])) > NEIGHBOUR_SHARE * height)
      return 0;
  return best;
}

static void shape_tone(const float peak[TAPS], float tone[TAPS]) {
  float re = 0, im = 0;
  for (int tap = 0; tap < TAPS; tap++) {
    float angle = 2 * (float)G_PI * GAIN_HERTZ * tap / RS_SIGNAL_RATE;
    re += peak[tap] * cosf(angle);
    im += peak[tap] * sinf(angle);
  }
  for (int tap = 0; tap < TAPS; tap++)
    tone[tap] = peak[tap] / (hypotf(re, im) + 1e-9f);
}

/* Leaves the sound in the transform's samples with a flat spectrum, so that attacks stand out. */
static void whiten(RsEchoFinder *self) {
  for (int first = 0; first < BINS; first += SMOOTHED_BINS / 4) {
    float power = 1e-20f;
    for (int k = MAX(first - SMOOTHED_BINS / 2, 0); k < MIN(first + SMOOTHED_BINS / 2, BINS); k++)
      power += rs_fft_power(self->spectrum[k]);
    float gain = 1 / sqrtf(power);
    for (int k = first; k < MIN(first + SMOOTHED_BINS / 4, BINS); k++)
      self->fft->bins[k] = (RsFftBin){self->spectrum[k].re * gain, self->spectrum[k].im * gain};
  }
  rs_fft_inverse(self->fft);
}

static void compare_slices(RsEchoFinder *self, const RsEcho *echo) {
  for (int slice = 0; slice < SLICES; slice++) {
    const float *now = self->fft->samples + slice * SLICE;
    float once[SLICE] = {0}, twice[SLICE] = {0};
    if (slice * SLICE >= echo->delay + REACH)
      filter(echo->tone, now - echo->delay - REACH, SLICE, once);
    if (slice * SLICE >= 2 * (echo->delay + REACH))
      filter_twice(echo->tone, now - 2 * (echo->delay + REACH), SLICE, twice);
    self->slices[slice] =
        (Products){dot(once, once, SLICE), dot(once, twice, SLICE), dot(twice, twice, SLICE),
                   dot(once, now, SLICE), dot(twice, now, SLICE)};
  }
}

static Products add_slices(const RsEchoFinder *self, int first, Products before, float memory) {
  Products sums = {before.once_once * memory, before.once_twice * memory,
                   before.twice_twice * memory, before.once_now * memory,
                   before.twice_now * memory};
  for (const Products *slice = self->slices + first; slice < self->slices + SLICES; slice++) {
    sums.once_once += slice->once_once;
    sums.once_twice += slice->once_twice;
    sums.twice_twice += slice->twice_twice;
    sums.once_now += slice->once_now;
    sums.twice_now += slice->twice_now;
  }
  return sums;
}

static float gain_of(Products products) {
  return products.once_now / (products.once_once + 1e-9f);
}

static bool every_attack_comes_back(const RsEchoFinder *self) {
  float gain = gain_of(add_slices(self, 0, (Products){0}, 0)), strongest = 0, all = 0, agreeing = 0;
  for (int slice = 0; slice < SLICES; slice++)
    strongest = MAX(strongest, self->slices[slice].once_once);
  int attacks = 0, last = -SLICES;
  for (int slice = 0; slice < SLICES; slice++) {
    float energy = self->slices[slice].once_once;
    if (energy < ATTACK_SHARE * strongest)
      continue;
    all += energy;
    if (fabsf(gain_of(self->slices[slice]) - gain) > gain / 2)
      continue;
    agreeing += energy;
    /* Notes that are merely alike, as a synthesiser's are, do not die away. */
    const float *now = self->fft->samples + slice * SLICE;
    if (dot(now, now, SLICE) > MOST_GAIN * MOST_GAIN * energy)
      continue;
    attacks += slice - last >= ATTACK_GAP_SLICES;
    last = slice;
  }
  return gain >= LEAST_GAIN && gain <= MOST_GAIN && attacks >= 2 &&
         agreeing >= AGREEING_SHARE * all;
}

static void fit_gains(RsEchoFinder *self, float memory) {
  Products p = self->sums = add_slices(self, 0, self->sums, memory);
  p.twice_twice += 0.05f * p.once_once; /* so that the second is 0 until there are two repeats */
  double determinant = (double)p.once_once * p.twice_twice - (double)p.once_twice * p.once_twice;
  double first = (double)p.once_now * p.twice_twice - (double)p.twice_now * p.once_twice;
  double second = (double)p.twice_now * p.once_once - (double)p.once_now * p.once_twice;
  self->echo.first = first / determinant;
  self->echo.second = second / determinant;
}

/* Whether the echo at `delay`, whose cepstral peak is `peak`, is there. If so, it is adopted. */
static bool try_echo(RsEchoFinder *self, int delay, const float peak[TAPS]) {
  bool known = delay == self->echo.delay;
  float summed[TAPS];
  for (int tap = 0; tap < TAPS; tap++)
    summed[tap] = peak[tap] + (known ? MEMORY * self->peak[tap] : 0);
  RsEcho echo = {delay};
  shape_tone(summed, echo.tone);
  compare_slices(self, &echo);
  float newest = gain_of(add_slices(self, SLICES - NEWEST_SLICES, (Products){0}, 0));
  if (!(known ? newest > gain_of(self->sums) / 2 : every_attack_comes_back(self)))
    return false;
  self->echo = echo;
  memcpy(self->peak, summed, sizeof summed);
  fit_gains(self, known ? MEMORY : 0);
  return true;
}

RS_VECTORISED bool rs_echo_finder_suspects(RsEchoFinder *self, const RsSignal *signal, gint64 end) {
  rs_signal_read(signal, end - SIZE, SIZE, self->fft->samples);
  take_cepstrum(self);
  return find_peak(self->fft->samples) > 0;
}

RS_VECTORISED RsEcho rs_echo_finder_listen(RsEchoFinder *self, const RsSignal *signal, gint64 end) {
  float *samples = self->fft->samples;
  rs_signal_read(signal, end - SIZE, SIZE, samples);
  const float *newest = samples + SIZE - NEWEST_SLICES * SLICE;
  double energy = dot(newest, newest, NEWEST_SLICES * SLICE);
  if (!isfinite(energy) || energy <= SILENT_SHARE * self->heard_energy)
    return self->echo;
  take_cepstrum(self);
  int delays[] = {self->echo.delay, find_peak(samples)};
  if (delays[0] == 0 && delays[1] == 0)
    return self->echo;
  float peaks[2][TAPS];
  for (int i = 0; i < 2; i++)
    memcpy(peaks[i], samples + MAX(delays[i] - REACH, 0), sizeof peaks[i]);
  whiten(self);
  self->heard_energy = energy;
  if (delays[0] > 0 && try_echo(self, delays[0], peaks[0]))
    return self->echo;
  self->echo.delay = 0;
  if (delays[1] == 0 || !try_echo(self, delays[1], peaks[1]))
    self->heard_energy = 0;
  return self->echo;
}
