/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/rhythm/drums.h"

#include "dsp/fft.h"
#include "music/strikes.h"
#include "transcribe/rhythm/pulse.h"

#include <math.h>

enum {
  SIZE = 512,
  HOP = 128,
  BINS = SIZE / 2,
  FLUX_LAG = 2,   /* hops */
  PEAK_REACH = 6, /* hops either side of an attack in which there is no other */
  RIVAL_REACH = 250,
  MOST_RIVALS = 17, /* stronger attacks within that reach: about four a second */
  RING_FIRST = 16,  /* hops after a hit in which only a cymbal still sounds */
  RING_END = 64,
  /* Looking for drums takes frames that do not overlap, a few seconds at a time. */
  SURVEY_SIZE = 1024,
  SURVEY_FRAMES = 48,
  CHROMA_SIZE = 4096,
};

#define BIN_AT(hertz, size) ((hertz) * (size) / RS_SIGNAL_RATE)

/* The rises of power under 65 Hz and over 5.5 kHz, as shares of all the power. An acoustic guitar
 * has the second alone, and a bass or a thump on the strings the first. */
#define LEAST_LOW_SHARE 5e-3f
#define LEAST_HIGH_SHARE 1e-4f
#define LEAST_PRODUCT 1e-5f
#define SILENCE 1e-4f /* the power of a frame's bins: about -90 dBFS */
#define LONGEST_BREAK_SECONDS 6.5

#define KNEE 0.1f                 /* of the mean magnitude: the spectrum is logarithmic above it */
#define LEAST_ATTACK 0.15f        /* of the strongest nearby */
#define ATTACK_LEAD_SECONDS 0.004 /* before the centre of the frame whose flux is highest */
#define LEAST_RING 0.5f           /* the logarithm of a rise in power */
#define USUAL_HIT_QUANTILE 0.9

typedef struct {
  RsFft *fft;
  float *window;
} Analyser;

static Analyser analyser_make(int size) {
  Analyser self = {rs_fft_new(size), g_new(float, size)};
  for (int i = 0; i < size; i++)
    self.window[i] = (float)(0.5 - 0.5 * cos(2 * G_PI * i / size));
  return self;
}

static void analyser_clear(Analyser *self) {
  rs_fft_free(self->fft);
  g_free(self->window);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Analyser, analyser_clear)

static const RsFftBin *analyse(const Analyser *self, const RsSignal *signal, gint64 centre) {
  float *samples = self->fft->samples;
  rs_signal_read(signal, centre - self->fft->size / 2, self->fft->size, samples);
  for (int i = 0; i < self->fft->size; i++)
    samples[i] = isfinite(samples[i]) ? samples[i] * self->window[i] : 0;
  rs_fft_forward(self->fft);
  return self->fft->bins;
}

static float band_power(const RsFftBin *bins, int first, int end) {
  float sum = 0;
  for (int k = first; k < end; k++)
    sum += rs_fft_power(bins[k]);
  return sum;
}

/* Hum and hiss are steady, so only a power that has more than doubled counts. */
static bool has_drums(const Analyser *analyser, const RsSignal *signal, gint64 first) {
  float all = 0, rises[2] = {0}, before[2] = {INFINITY, INFINITY};
  for (int frame = 0; frame < SURVEY_FRAMES; frame++) {
    const RsFftBin *bins = analyse(analyser, signal, first + (gint64)frame * SURVEY_SIZE);
    const float powers[] = {band_power(bins, 2, BIN_AT(65, SURVEY_SIZE) + 1),
                            band_power(bins, BIN_AT(5500, SURVEY_SIZE), SURVEY_SIZE / 2)};
    all += band_power(bins, 2, SURVEY_SIZE / 2) + SILENCE;
    for (int i = 0; i < 2; i++) {
      rises[i] += fmaxf(powers[i] - 2 * before[i], 0);
      before[i] = powers[i];
    }
  }
  float low = rises[0] / all, high = rises[1] / all;
  return low > LEAST_LOW_SHARE && high > LEAST_HIGH_SHARE && low * high > LEAST_PRODUCT;
}

GArray *rs_drums_find(const RsSignal *signal) {
  g_auto(Analyser) analyser = analyser_make(SURVEY_SIZE);
  GArray *spans = g_array_new(FALSE, FALSE, sizeof(RsSpan));
  const gint64 step = (gint64)SURVEY_SIZE * SURVEY_FRAMES, length = rs_signal_length(signal);
  for (gint64 first = 0; first < length; first += step) {
    if (!has_drums(&analyser, signal, MAX(MIN(first, length - step), 0)))
      continue;
    RsSpan span = {(double)first / RS_SIGNAL_RATE,
                   (double)MIN(first + step, length) / RS_SIGNAL_RATE};
    RsSpan *last = spans->len > 0 ? &g_array_index(spans, RsSpan, spans->len - 1) : NULL;
    if (last && span.start_seconds - last->end_seconds < LONGEST_BREAK_SECONDS)
      last->end_seconds = span.end_seconds;
    else
      g_array_append_val(spans, span);
  }
  return spans;
}

typedef struct {
  float flux;
  float low;   /* magnitude */
  float noise; /* the geometric mean of the magnitudes where a snare is loud; partials add little */
  float high;  /* power */
} Frame;

static float mean_magnitude(const Analyser *analyser, const RsSignal *signal, gint64 first,
                            int count) {
  const int step = 16;
  double sum = SILENCE;
  for (int i = 0; i < count; i += step)
    sum += band_power(analyse(analyser, signal, first + (gint64)i * HOP), 1, BINS);
  return (float)sqrt(sum * step / count / BINS);
}

static void measure_frames(const RsSignal *signal, gint64 first, int count, Frame *frames) {
  g_auto(Analyser) analyser = analyser_make(SIZE);
  float knee = KNEE * mean_magnitude(&analyser, signal, first, count);
  float levels[FLUX_LAG][BINS] = {{0}};
  const int first_noisy = BIN_AT(1000, SIZE), end_noisy = BIN_AT(4000, SIZE);
  for (int i = 0; i < count; i++) {
    const RsFftBin *bins = analyse(&analyser, signal, first + (gint64)i * HOP);
    float *before = levels[i % FLUX_LAG], flux = 0, noise = 0;
    for (int k = 1; k < BINS; k++) {
      float level = logf(1 + rs_fft_power(bins[k]) / (knee * knee)) / 2;
      /* The few bins of a kick drum count for as much as the many of a cymbal. */
      flux += MAX(level - before[k], 0) / (float)(k + 8);
      noise += k >= first_noisy && k < end_noisy ? level : 0;
      before[k] = level;
    }
    frames[i] = (Frame){flux, sqrtf(band_power(bins, 1, BIN_AT(100, SIZE))),
                        expf(noise / (float)(end_noisy - first_noisy)),
                        band_power(bins, BIN_AT(3500, SIZE), BINS) + knee * knee};
  }
}

static bool is_peak(const Frame *frames, int count, int at) {
  for (int i = MAX(at - PEAK_REACH, 0); i <= MIN(at + PEAK_REACH, count - 1); i++)
    if (frames[i].flux > frames[at].flux || (i < at && frames[i].flux == frames[at].flux))
      return false;
  return frames[at].flux > 0;
}

static bool stands_out(const Frame *frames, const GArray *peaks, guint index) {
  const int *at = &g_array_index(peaks, int, 0);
  guint first = index, rivals = 0;
  while (first > 0 && at[first - 1] >= at[index] - RIVAL_REACH)
    first--;
  for (guint i = first; i < peaks->len && at[i] <= at[index] + RIVAL_REACH; i++) {
    if (LEAST_ATTACK * frames[at[i]].flux > frames[at[index]].flux)
      return false;
    rivals += frames[at[i]].flux > frames[at[index]].flux;
  }
  return rivals <= MOST_RIVALS;
}

/* What rises at an attack, and lasts for longer than a plectrum's click. */
static RsHit measure_hit(const Frame *frames, int count, int at) {
  const Frame *before = &frames[MAX(at - 3, 0)];
  RsHit hit = {0};
  for (int i = at + 1; i < MIN(at + 8, count); i++) {
    hit.kick += fmaxf(frames[i].low - before->low, 0);
    hit.snare += fmaxf(frames[i].noise - before->noise, 0);
  }
  float sides[2] = {0};
  for (int i = RING_FIRST; i < RING_END; i++) {
    sides[0] += logf(frames[MAX(at - i + RING_FIRST - 3, 0)].high);
    sides[1] += logf(frames[MIN(at + i, count - 1)].high);
  }
  hit.crash = CLAMP((sides[1] - sides[0]) / (RING_END - RING_FIRST) - LEAST_RING, 0, 1);
  return hit;
}

static int compare_floats(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* `sizes` is a member of the first of an array of RsHit. */
static void scale_to_usual(float *sizes, guint count) {
  const size_t stride = sizeof(RsHit) / sizeof(float);
  g_autofree float *sorted = g_new(float, count);
  for (guint i = 0; i < count; i++)
    sorted[i] = sizes[i * stride];
  qsort(sorted, count, sizeof(float), compare_floats);
  float usual = sorted[(guint)(USUAL_HIT_QUANTILE * (count - 1))] + 1e-9f;
  for (guint i = 0; i < count; i++)
    sizes[i * stride] = fminf(sizes[i * stride] / usual, 1.5f);
}

static void find_hits(RsDrumming *self, const RsSignal *signal) {
  /* From a little before, so that a hit at the very start has something to rise from. */
  gint64 first = llround(self->span.start_seconds * RS_SIGNAL_RATE) - SIZE;
  int count = (int)((llround(self->span.end_seconds * RS_SIGNAL_RATE) - first) / HOP);
  g_autofree Frame *frames = g_new0(Frame, count);
  measure_frames(signal, first, count, frames);
  g_autoptr(GArray) peaks = g_array_new(FALSE, FALSE, sizeof(int));
  for (int i = FLUX_LAG; i < count; i++)
    if (is_peak(frames + FLUX_LAG, count - FLUX_LAG, i - FLUX_LAG))
      g_array_append_val(peaks, i);
  for (guint i = 0; i < peaks->len; i++) {
    if (!stands_out(frames, peaks, i))
      continue;
    int at = g_array_index(peaks, int, i);
    double seconds = (double)(first + (gint64)at * HOP) / RS_SIGNAL_RATE - ATTACK_LEAD_SECONDS;
    RsStrike strike = {.seconds = seconds, .offset_seconds = seconds};
    RsHit hit = measure_hit(frames, count, at);
    g_array_append_val(self->strikes, strike);
    g_array_append_val(self->hits, hit);
  }
  if (self->hits->len > 0) {
    scale_to_usual(&g_array_index(self->hits, RsHit, 0).kick, self->hits->len);
    scale_to_usual(&g_array_index(self->hits, RsHit, 0).snare, self->hits->len);
  }
}

/* From the peaks of the spectrum, of which drums have few. */
static void find_chroma(RsDrumming *self, const RsSignal *signal) {
  g_auto(Analyser) analyser = analyser_make(CHROMA_SIZE);
  double seconds = self->span.end_seconds - self->span.start_seconds;
  g_array_set_size(self->chroma, (guint)(seconds / RS_DRUMS_CHROMA_SECONDS));
  for (guint i = 0; i < self->chroma->len; i++) {
    float *chroma = &g_array_index(self->chroma, float, 12 * i);
    double centre = self->span.start_seconds + (i + 0.5) * RS_DRUMS_CHROMA_SECONDS;
    const RsFftBin *bins = analyse(&analyser, signal, llround(centre * RS_SIGNAL_RATE));
    for (int k = BIN_AT(55, CHROMA_SIZE); k < BIN_AT(1000, CHROMA_SIZE); k++) {
      float power = rs_fft_power(bins[k]);
      if (power <= rs_fft_power(bins[k - 1]) || power < rs_fft_power(bins[k + 1]))
        continue;
      float around = sqrtf((rs_fft_power(bins[k - 3]) + rs_fft_power(bins[k + 3])) / 2);
      long semitones = lround(12 * log2((double)k / CHROMA_SIZE * RS_SIGNAL_RATE / 27.5));
      chroma[semitones % 12] += fmaxf(sqrtf(power) - 2 * around, 0);
    }
  }
}

void rs_drumming_init(RsDrumming *self, const RsSignal *signal, RsSpan span) {
  *self = (RsDrumming){span, g_array_new(FALSE, FALSE, sizeof(RsStrike)),
                       g_array_new(FALSE, FALSE, sizeof(RsHit)),
                       g_array_new(FALSE, TRUE, 12 * sizeof(float))};
  find_hits(self, signal);
  find_chroma(self, signal);
}

void rs_drumming_clear(RsDrumming *self) {
  g_clear_pointer(&self->strikes, g_array_unref);
  g_clear_pointer(&self->hits, g_array_unref);
  g_clear_pointer(&self->chroma, g_array_unref);
}
