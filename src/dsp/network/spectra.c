/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/spectra.h"

#include <math.h>

enum {
  LONG_SAMPLES = 3072,
  LONG_SIZE = 4096,
  MEDIUM_SIZE = 2048,
  MEDIUM_BINS = MEDIUM_SIZE / 2,
  WINDOW_COUNT = RS_VIEW_LONG + 1,
  LEVEL_SAMPLES = RS_SPECTRA_LEVEL_SAMPLES,
  LEVEL_HOPS = RS_SPECTRA_MEMORY_HOPS - 2,
  OPENING_HOPS = 30,
  QUIET_HOPS = 60, /* before those */
  LANES = 4,
  /* Triangles cover each transform bin twice, and each is padded to whole vectors. */
  MOST_WEIGHTS = LONG_SIZE + 2 * LANES * RS_SPECTRA_BINS,
};

#define LEVEL_DECAY 0.997f        /* a hop: 13 dB before a loud moment is forgotten */
#define LEVEL_FLOOR 1e-4f         /* -80 dBFS, so that the last bit is not raised to full scale */
#define QUIET_SHARE 0.03f         /* of the level */
#define KNEE_GAIN 1000.0f         /* values are logarithmic from 60 dB under the level */
#define STEPS_PER_LOG_POWER 16.0f /* the loudest partial just fits a byte */
#define TILT_FROM_HZ 500.0        /* 3 dB an octave above it, as strings lose their treble */
#define LARGEST_SAMPLE 1e6f       /* its fourth power is still a float */

/* Each window ends at the newest sample and falls quickly, so that it hears an attack early. */
static const struct {
  int length, fall, size;
} shapes[WINDOW_COUNT] = {
    {416, 160, 512}, {1200, 320, MEDIUM_SIZE}, {LONG_SAMPLES, 640, LONG_SIZE}};

typedef float Floats __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

/* A window's triangular filters, one for each bin of the pitch axis. */
typedef struct {
  int first[RS_SPECTRA_BINS];
  int vectors[RS_SPECTRA_BINS];
  float weights[MOST_WEIGHTS];
} Filters;

struct RsSpectra {
  RsFft *ffts[WINDOW_COUNT];
  float tapers[WINDOW_COUNT][LONG_SAMPLES];
  Filters filters[WINDOW_COUNT];
  bool started;
  float history[LONG_SAMPLES];
  float levels[LEVEL_HOPS]; /* of recent hops, each decayed by its age */
  int newest_level;
  float least_level;
  float power[LONG_SIZE / 2 + LANES];
  /* The medium spectrum of the last frame, and what it predicts for the next. */
  float last_re[MEDIUM_BINS], last_im[MEDIUM_BINS], expected_re[MEDIUM_BINS],
      expected_im[MEDIUM_BINS];
};

RsSpectra *rs_spectra_new(double reference_hz) {
  RsSpectra *self = g_new0(RsSpectra, 1);
  for (int w = 0; w < WINDOW_COUNT; w++) {
    int length = shapes[w].length, rise = length - shapes[w].fall;
    self->ffts[w] = rs_fft_new(shapes[w].size);
    for (int i = 0; i < length; i++) {
      float phase = i < rise ? (i + 0.5f) / rise : 1 + (i - rise + 0.5f) / shapes[w].fall;
      self->tapers[w][i] = (1 - cosf((float)G_PI * phase)) * 2 / length; /* keeps amplitudes */
    }
  }
  rs_spectra_set_reference(self, reference_hz);
  return self;
}

void rs_spectra_free(RsSpectra *self) {
  if (!self)
    return;
  for (int w = 0; w < WINDOW_COUNT; w++)
    rs_fft_free(self->ffts[w]);
  g_free(self);
}

static void design_filters(Filters *filters, int size, double reference_hz) {
  double step = exp2(1.0 / (12 * RS_SPECTRA_BINS_PER_SEMITONE));
  double hertz = reference_hz * exp2((RS_SPECTRA_LOWEST_PITCH - 69) / 12.0);
  float *weight = filters->weights;
  for (int bin = 0; bin < RS_SPECTRA_BINS; bin++) {
    double centre = hertz * size / RS_SIGNAL_RATE, reach = MAX(1, centre * (step - 1));
    int first = (int)floor(centre - reach) + 1, end = MIN((int)ceil(centre + reach), size / 2);
    filters->first[bin] = MIN(first, end);
    filters->vectors[bin] = (MAX(0, end - first) + LANES - 1) / LANES;
    for (int k = first; k < first + filters->vectors[bin] * LANES; k++)
      *weight++ = k < end ? (1 - fabs(k - centre) / reach) * MAX(1, hertz / TILT_FROM_HZ) : 0;
    hertz *= step;
  }
}

void rs_spectra_set_reference(RsSpectra *self, double reference_hz) {
  g_return_if_fail(reference_hz >= 300 && reference_hz <= 600);
  for (int w = 0; w < WINDOW_COUNT; w++)
    design_filters(&self->filters[w], shapes[w].size, reference_hz);
}

void rs_spectra_set_least_level(RsSpectra *self, float level) {
  self->least_level = level;
}

static float add_lanes(Floats sums) {
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static float mean(const float *samples, int count) {
  const Floats *vectors = (const Floats *)samples;
  Floats even = {0}, odd = {0};
  for (int i = 0; i < count / LANES; i += 2) {
    even += vectors[i];
    odd += vectors[i + 1];
  }
  return add_lanes(even + odd) / count;
}

float rs_spectra_measure_level(const float *samples) {
  float centre = mean(samples, LEVEL_SAMPLES);
  Floats squares = {0};
  for (int i = 0; i < LEVEL_SAMPLES; i += LANES) {
    Floats distance = *(const Floats *)(samples + i) - centre;
    squares += distance * distance;
  }
  return sqrtf(add_lanes(squares) / LEVEL_SAMPLES);
}

void rs_spectra_push(RsSpectra *self, const float *hop) {
  const int kept = LONG_SAMPLES - RS_SPECTRA_HOP;
  float clean[RS_SPECTRA_HOP];
  for (int i = 0; i < RS_SPECTRA_HOP; i++)
    clean[i] = fabsf(hop[i]) < LARGEST_SAMPLE ? hop[i] : 0;
  memmove(self->history, self->history + RS_SPECTRA_HOP, kept * sizeof(float));
  memcpy(self->history + kept, clean, sizeof clean);
  if (!self->started) { /* a constant offset must not begin with a step */
    float offset = mean(clean, RS_SPECTRA_HOP);
    for (int i = 0; i < kept; i++)
      self->history[i] = offset;
    self->started = true;
  }

  for (int i = 0; i < LEVEL_HOPS; i++)
    self->levels[i] *= LEVEL_DECAY;
  self->newest_level = (self->newest_level + 1) % LEVEL_HOPS;
  self->levels[self->newest_level] =
      rs_spectra_measure_level(self->history + LONG_SAMPLES - LEVEL_SAMPLES);
}

static float recent_level(const RsSpectra *self) {
  float largest[2 * LANES] = {LEVEL_FLOOR, self->least_level};
  for (int i = 0; i < LEVEL_HOPS; i += 2 * LANES)
    for (int lane = 0; lane < 2 * LANES; lane++)
      largest[lane] = MAX(largest[lane], self->levels[i + lane]);
  for (int lane = 1; lane < 2 * LANES; lane++)
    largest[0] = MAX(largest[0], largest[lane]);
  return largest[0];
}

static bool is_opening(const RsSpectra *self, float level) {
  for (int age = OPENING_HOPS; age < OPENING_HOPS + QUIET_HOPS; age++)
    if (self->levels[(self->newest_level + LEVEL_HOPS - age) % LEVEL_HOPS] > QUIET_SHARE * level)
      return false;
  return true;
}

/* Within 0.001 for x >= 1, and unlike logf() it vectorises. */
static inline float quick_log(float x) {
  union {
    float value;
    int32_t bits;
  } number = {x};
  int exponent = (number.bits >> 23) - 127;
  number.bits -= exponent << 23;
  float fraction = number.value - 1;
  return (float)G_LN2 * exponent +
         fraction * (0.98745f + fraction * (-0.40841f + fraction * 0.11464f));
}

static void fill_view(const Filters *filters, const float *power, RsView view,
                      RsSpectraFrame *frame) {
  const Floats *weight = (const Floats *)filters->weights;
  float sums[RS_SPECTRA_BINS], gain = KNEE_GAIN * KNEE_GAIN / (frame->level * frame->level);
  for (int bin = 0; bin < RS_SPECTRA_BINS; bin++) {
    const Floats *band = (const Floats *)(power + filters->first[bin]);
    Floats sum = {0};
    for (int i = 0; i < filters->vectors[bin]; i++)
      sum += band[i] * *weight++;
    sums[bin] = add_lanes(sum);
  }
  int steps[RS_SPECTRA_BINS];
  for (int bin = 0; bin < RS_SPECTRA_BINS; bin++)
    steps[bin] = (int)(STEPS_PER_LOG_POWER * quick_log(1 + gain * sums[bin]) + 0.5f);
  for (int bin = 0; bin < RS_SPECTRA_BINS; bin++)
    frame->values[bin][view] = MIN(steps[bin], UINT8_MAX);
}

static void transform(RsSpectra *self, int window, float offset) {
  RsFft *fft = self->ffts[window];
  const Floats *samples = (const Floats *)(self->history + LONG_SAMPLES - shapes[window].length);
  const Floats *taper = (const Floats *)self->tapers[window];
  Floats *input = (Floats *)fft->samples;
  for (int i = 0; i < shapes[window].length / LANES; i++)
    input[i] = (samples[i] - offset) * taper[i];
  rs_fft_forward(fft);
}

static void measure_power(const RsFftBin *restrict bins, int count, float *restrict power) {
  for (int first = 0; first < count; first += LANES)
    for (int lane = 0; lane < LANES; lane++)
      power[first + lane] = bins[first + lane].re * bins[first + lane].re +
                            bins[first + lane].im * bins[first + lane].im;
}

/* A steady partial keeps its size, and turns as far in each hop as in the one before. */
static void measure_surprise(RsSpectra *restrict self, const RsFftBin *restrict bins) {
  for (int k = 0; k < MEDIUM_BINS; k++) {
    float re = bins[k].re, im = bins[k].im;
    float miss_re = re - self->expected_re[k], miss_im = im - self->expected_im[k];
    float turn_re = re * self->last_re[k] + im * self->last_im[k];
    float turn_im = im * self->last_re[k] - re * self->last_im[k];
    float unit = 1 / sqrtf(turn_re * turn_re + turn_im * turn_im + 1e-36f);
    self->power[k] = miss_re * miss_re + miss_im * miss_im;
    self->expected_re[k] = (re * turn_re - im * turn_im) * unit;
    self->expected_im[k] = (re * turn_im + im * turn_re) * unit;
    self->last_re[k] = re;
    self->last_im[k] = im;
  }
}

void rs_spectra_compute(RsSpectra *self, RsSpectraFrame *frame) {
  float offset = mean(self->history, LONG_SAMPLES);
  frame->level = recent_level(self);
  frame->opening = is_opening(self, frame->level);
  for (int w = 0; w < WINDOW_COUNT; w++) {
    transform(self, w, offset);
    measure_power(self->ffts[w]->bins, shapes[w].size / 2, self->power);
    fill_view(&self->filters[w], self->power, w, frame);
  }
  measure_surprise(self, self->ffts[RS_VIEW_MEDIUM]->bins);
  fill_view(&self->filters[RS_VIEW_MEDIUM], self->power, RS_VIEW_SURPRISE, frame);
}

const RsFft *rs_spectra_get_long_transform(const RsSpectra *self) {
  return self->ffts[RS_VIEW_LONG];
}

float rs_spectra_frame_decibels(const RsSpectraFrame *frame, int pitch) {
  static const int partial_bins[] = {0, 36, 57};
  int fundamental = (pitch - RS_SPECTRA_LOWEST_PITCH) * RS_SPECTRA_BINS_PER_SEMITONE;
  float log_power = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(partial_bins); i++) {
    int bin = CLAMP(fundamental + partial_bins[i], 0, RS_SPECTRA_BINS - 1);
    log_power = MAX(log_power, frame->values[bin][RS_VIEW_MEDIUM] / STEPS_PER_LOG_POWER);
  }
  return 10 * log_power / (float)G_LN10 - 20 * log10f(KNEE_GAIN);
}
