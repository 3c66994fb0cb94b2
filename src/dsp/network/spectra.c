/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/spectra.h"

#include "dsp/vectors.h"

#include <math.h>

enum {
  LONG_SAMPLES = 3072,
  LONG_SIZE = 4096,
  MEDIUM_SIZE = 2048,
  MEDIUM_BINS = MEDIUM_SIZE / 2,
  WINDOW_COUNT = RS_VIEW_LONG + 1,
  LEVEL_SAMPLES = RS_SPECTRA_LEVEL_SAMPLES,
  LEVEL_HOPS = RS_SPECTRA_MEMORY_HOPS - 2,
  LONG_HOPS = LONG_SAMPLES / RS_SPECTRA_HOP,
  HISTORY_SAMPLES = 2 * LONG_SAMPLES, /* with room to go on for some hops before it is moved */
  CACHE_LINE = 64,
  LANES = RS_LANES,
  GROUP = 8, /* filters that are summed side by side, and padded to the same length */
  GROUPS = RS_SPECTRA_BINS / GROUP,
  LONGEST_FILTER = 96, /* bins: at the top of the long transform they have 80 */
  /* Triangles cover each transform bin twice, and there is the padding. */
  MOST_WEIGHTS = LONG_SIZE + 3 * LANES * RS_SPECTRA_BINS,
};

#define LEVEL_DECAY 0.997f        /* a hop: 13 dB before a loud moment is forgotten */
#define LEVEL_FLOOR 1e-4f         /* -80 dBFS, so that the last bit is not raised to full scale */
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
  int vectors[GROUPS];
  float weights[MOST_WEIGHTS]; /* [group][vector][filter][lane] */
} Filters;

/* The long arrays come first, so that each is aligned. */
struct RsSpectra {
  float history[HISTORY_SAMPLES];
  float tapers[WINDOW_COUNT][LONG_SAMPLES];
  float levels[LEVEL_HOPS]; /* of recent hops, each decayed by its age */
  float power[LONG_SIZE / 2 + LONGEST_FILTER];
  /* The medium spectrum of the last frame, and what it predicts for the next. */
  float last_re[MEDIUM_BINS], last_im[MEDIUM_BINS], expected_re[MEDIUM_BINS],
      expected_im[MEDIUM_BINS];
  Filters filters[WINDOW_COUNT];
  float means[LONG_HOPS]; /* of the last hops, the oldest first */
  RsFft *ffts[WINDOW_COUNT];
  bool started;
  int history_end;
  int newest_level;
  float least_level;
};

RsSpectra *rs_spectra_new(double reference_hz) {
  RsSpectra *self = g_aligned_alloc0(1, sizeof *self, CACHE_LINE);
  self->history_end = LONG_SAMPLES;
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
  g_aligned_free(self);
}

typedef struct {
  double centre, reach, height; /* the first two in transform bins */
  int first, end;
} Triangle;

static Triangle place_triangle(double hertz, double step, int size) {
  double centre = hertz * size / RS_SIGNAL_RATE, reach = MAX(1, centre * (step - 1));
  int end = MIN((int)ceil(centre + reach), size / 2);
  return (Triangle){centre, reach, MAX(1, hertz / TILT_FROM_HZ),
                    MIN((int)floor(centre - reach) + 1, end), end};
}

static float weight_at(const Triangle *triangle, int k) {
  return k < triangle->end ? (1 - fabs(k - triangle->centre) / triangle->reach) * triangle->height
                           : 0;
}

static void design_filters(Filters *filters, int size, double reference_hz) {
  double step = exp2(1.0 / (12 * RS_SPECTRA_BINS_PER_SEMITONE));
  double hertz = reference_hz * exp2((RS_SPECTRA_LOWEST_PITCH - 69) / 12.0);
  float *weight = filters->weights;
  for (int group = 0; group < GROUPS; group++) {
    Triangle triangles[GROUP];
    int longest = 1;
    for (int i = 0; i < GROUP; i++) {
      triangles[i] = place_triangle(hertz, step, size);
      filters->first[group * GROUP + i] = triangles[i].first;
      longest = MAX(longest, triangles[i].end - triangles[i].first);
      hertz *= step;
    }
    filters->vectors[group] = (longest + LANES - 1) / LANES;
    for (int vector = 0; vector < filters->vectors[group]; vector++)
      for (int i = 0; i < GROUP; i++)
        for (int lane = 0; lane < LANES; lane++)
          *weight++ = weight_at(&triangles[i], triangles[i].first + vector * LANES + lane);
    g_assert(weight <= filters->weights + MOST_WEIGHTS);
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

/* Sums are kept in this many parts, so that the additions need not wait for each other. */
enum { PARTS = 16 };

static float add_parts(const float parts[PARTS]) {
  const Floats *vectors = (const Floats *)parts;
  Floats sums = (vectors[0] + vectors[1]) + (vectors[2] + vectors[3]);
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static float mean(const float *samples, int count) {
  float sums[PARTS] = {0};
  for (int i = 0; i < count; i += PARTS)
#pragma GCC unroll 2 /* unrolled in full, it is not vectorised */
    for (int part = 0; part < PARTS; part++)
      sums[part] += samples[i + part];
  return add_parts(sums) / count;
}

static float deviation(const float *samples, float centre) {
  float squares[PARTS] = {0};
  for (int i = 0; i < LEVEL_SAMPLES; i += PARTS)
#pragma GCC unroll 2
    for (int part = 0; part < PARTS; part++)
      squares[part] += (samples[i + part] - centre) * (samples[i + part] - centre);
  return sqrtf(add_parts(squares) / LEVEL_SAMPLES);
}

RS_VECTORISED float rs_spectra_measure_level(const float *samples) {
  return deviation(samples, mean(samples, LEVEL_SAMPLES));
}

static void append_hop(RsSpectra *restrict self, const float *restrict hop) {
  const int kept = LONG_SAMPLES - RS_SPECTRA_HOP;
  if (self->history_end == HISTORY_SAMPLES) {
    memcpy(self->history, self->history + HISTORY_SAMPLES - kept, kept * sizeof(float));
    self->history_end = kept;
  }
  float *newest = self->history + self->history_end;
  self->history_end += RS_SPECTRA_HOP;
  for (int i = 0; i < RS_SPECTRA_HOP; i++)
    newest[i] = fabsf(hop[i]) < LARGEST_SAMPLE ? hop[i] : 0;
  memmove(self->means, self->means + 1, (LONG_HOPS - 1) * sizeof(float));
  float offset = self->means[LONG_HOPS - 1] = mean(newest, RS_SPECTRA_HOP);
  if (!self->started) { /* a constant offset must not begin with a step */
    for (int i = -kept; i < 0; i++)
      newest[i] = offset;
    for (int i = 0; i < LONG_HOPS; i++)
      self->means[i] = offset;
    self->started = true;
  }
}

RS_VECTORISED void rs_spectra_push(RsSpectra *self, const float *hop) {
  append_hop(self, hop);
  for (int i = 0; i < LEVEL_HOPS; i++)
    self->levels[i] *= LEVEL_DECAY;
  self->newest_level = (self->newest_level + 1) % LEVEL_HOPS;
  self->levels[self->newest_level] =
      deviation(self->history + self->history_end - LEVEL_SAMPLES,
                (self->means[LONG_HOPS - 2] + self->means[LONG_HOPS - 1]) / 2);
}

/* Levels are not negative, so they sort as their bits do, and that vectorises. */
static float recent_level(const RsSpectra *self) {
  union {
    float value;
    int32_t bits;
  } level, largest = {MAX(LEVEL_FLOOR, self->least_level)};
  for (int i = 0; i < LEVEL_HOPS; i++) {
    level.value = self->levels[i];
    largest.bits = MAX(largest.bits, level.bits);
  }
  return largest.value;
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

/* The total of each of four vectors. */
static Floats add_lanes(const Floats sums[LANES]) {
  Floats first = __builtin_shufflevector(sums[0], sums[1], 0, 1, 4, 5) +
                 __builtin_shufflevector(sums[0], sums[1], 2, 3, 6, 7);
  Floats second = __builtin_shufflevector(sums[2], sums[3], 0, 1, 4, 5) +
                  __builtin_shufflevector(sums[2], sums[3], 2, 3, 6, 7);
  return __builtin_shufflevector(first, second, 0, 2, 4, 6) +
         __builtin_shufflevector(first, second, 1, 3, 5, 7);
}

static void apply_filters(const Filters *filters, const float *power, float *totals) {
  const Floats *weight = (const Floats *)filters->weights;
  for (int group = 0; group < GROUPS; group++) {
    const int *first = filters->first + group * GROUP;
    Floats sums[GROUP];
#pragma GCC unroll 8
    for (int i = 0; i < GROUP; i++)
      sums[i] = rs_lanes_load(power + first[i]) * *weight++;
    for (int vector = 1; vector < filters->vectors[group]; vector++)
#pragma GCC unroll 8
      for (int i = 0; i < GROUP; i++)
        sums[i] += rs_lanes_load(power + vector * LANES + first[i]) * *weight++;
    rs_lanes_store(totals + group * GROUP, add_lanes(sums));
    rs_lanes_store(totals + group * GROUP + LANES, add_lanes(sums + LANES));
  }
}

static void fill_frame(float powers[RS_VIEW_COUNT][RS_SPECTRA_BINS], RsSpectraFrame *frame) {
  float gain = KNEE_GAIN * KNEE_GAIN / (frame->level * frame->level);
  uint32_t words[RS_SPECTRA_BINS] = {0}; /* a byte for each view */
  for (int view = 0; view < RS_VIEW_COUNT; view++)
    for (int bin = 0; bin < RS_SPECTRA_BINS; bin++) {
      int steps = (int)(STEPS_PER_LOG_POWER * quick_log(1 + gain * powers[view][bin]) + 0.5f);
      words[bin] |= GUINT32_TO_LE((uint32_t)CLAMP(steps, 0, UINT8_MAX) << 8 * view);
    }
  G_STATIC_ASSERT(sizeof words == sizeof frame->values);
  memcpy(frame->values, words, sizeof words);
}

static void apply_taper(const float *restrict samples, float offset, const float *restrict taper,
                        int length, float *restrict tapered) {
  for (int i = 0; i < length; i++)
    tapered[i] = (samples[i] - offset) * taper[i];
}

static void measure_power(const RsFftBin *bins, int count, float *power) {
  const Floats *parts = (const Floats *)bins;
  for (int k = 0; k < count; k += LANES, parts += 2) {
    Floats low = parts[0] * parts[0], high = parts[1] * parts[1];
    rs_lanes_store(power + k, __builtin_shufflevector(low, high, 0, 2, 4, 6) +
                                  __builtin_shufflevector(low, high, 1, 3, 5, 7));
  }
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

RS_VECTORISED void rs_spectra_compute(RsSpectra *self, RsSpectraFrame *frame) {
  float offset = 0, powers[RS_VIEW_COUNT][RS_SPECTRA_BINS];
  for (int i = 0; i < LONG_HOPS; i++)
    offset += self->means[i];
  offset /= LONG_HOPS;
  frame->level = recent_level(self);
  for (int w = 0; w < WINDOW_COUNT; w++) {
    RsFft *fft = self->ffts[w];
    apply_taper(self->history + self->history_end - shapes[w].length, offset, self->tapers[w],
                shapes[w].length, fft->samples);
    rs_fft_forward(fft);
    measure_power(fft->bins, shapes[w].size / 2, self->power);
    apply_filters(&self->filters[w], self->power, powers[w]);
    if (w == RS_VIEW_MEDIUM) {
      measure_surprise(self, fft->bins);
      apply_filters(&self->filters[w], self->power, powers[RS_VIEW_SURPRISE]);
    }
  }
  fill_frame(powers, frame);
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
