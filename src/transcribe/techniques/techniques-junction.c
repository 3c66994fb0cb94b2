/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "transcribe/techniques/techniques-junction.h"

#include "dsp/fft.h"
#include "transcribe/techniques/techniques-network.h"

#include <math.h>

#define WINDOW 512
#define BINS 224 /* up to 7 kHz */
#define BINS_PER_HERTZ ((float)WINDOW / RS_SIGNAL_RATE)
#define MILLISECOND (RS_SIGNAL_RATE / 1000)
#define BEFORE (112 * MILLISECOND)
#define AFTER (56 * MILLISECOND)

#define FRAMES 12
static const int frame_milliseconds[FRAMES] = {-96, -78, -62, -48, -35, -23,
                                               -12, -2,  8,   18,  29,  40};

/* Combs use partials from where a semitone is about a bin wide. */
#define COMB_PARTIALS 8
#define COMB_LOWEST_BIN 13.0f
#define COMB_HIGHEST_BIN 150.0f
static const int band_edges[] = {2, 13, 40, 96, BINS};
/* The shape of the waveform, in blocks that end with the signal. */
#define BLOCKS 26
#define BLOCK (5 * MILLISECOND)
/* Levels stop 70 dB under the loudest, so that hiss and digital silence look alike. */
#define FLOOR 1e-7f
#define TINY 1e-20f

/* A value for each frame. */
typedef struct {
  float at[FRAMES];
} Track;

struct RsJunctionJudge {
  const RsSignal *signal;
  RsFft *fft;
  float window[WINDOW];
  float samples[BEFORE + AFTER];
  Track powers[BINS];
  Track roots[BINS]; /* fourth roots of the powers, in which weak partials count too */
};

RsJunctionJudge *rs_junction_judge_new(const RsSignal *signal) {
  RsJunctionJudge *self = g_new0(RsJunctionJudge, 1);
  self->signal = signal;
  self->fft = rs_fft_new(WINDOW);
  rs_junction_network_prepare();
  for (int i = 0; i < WINDOW; i++)
    self->window[i] = 1 - cosf(2 * (float)G_PI * i / WINDOW);
  return self;
}

void rs_junction_judge_free(RsJunctionJudge *self) {
  if (!self)
    return;
  rs_fft_free(self->fft);
  g_free(self);
}

static void apply_window(float *restrict windowed, const float *restrict samples,
                         const float *restrict window) {
  for (int i = 0; i < WINDOW; i++)
    windowed[i] = samples[i] * window[i];
}

static void take_spectra(RsJunctionJudge *self) {
  for (int frame = 0; frame < FRAMES; frame++) {
    int first = BEFORE + frame_milliseconds[frame] * MILLISECOND - WINDOW / 2;
    apply_window(self->fft->samples, self->samples + first, self->window);
    rs_fft_forward(self->fft);
    for (int bin = 0; bin < BINS; bin++)
      self->powers[bin].at[frame] = rs_fft_power(self->fft->bins[bin]);
  }
  for (int bin = 0; bin < BINS; bin++)
    for (int frame = 0; frame < FRAMES; frame++)
      self->roots[bin].at[frame] = sqrtf(sqrtf(self->powers[bin].at[frame]));
}

static Track sum_bins(const Track *bins, int first, int end) {
  Track sum = {0};
  for (int bin = first; bin < end; bin++)
    for (int frame = 0; frame < FRAMES; frame++)
      sum.at[frame] += bins[bin].at[frame];
  return sum;
}

/* The sum at `count` places that are `spacing` bins apart, from `first` times that. */
static Track sum_comb(const Track *bins, float spacing, float first, int count) {
  Track sum = {0};
  for (int i = 0; i < count; i++) {
    float place = MIN((first + (float)i) * spacing, BINS - 2);
    int bin = (int)place;
    float above = place - (float)bin;
    for (int frame = 0; frame < FRAMES; frame++)
      sum.at[frame] += (1 - above) * bins[bin].at[frame] + above * bins[bin + 1].at[frame];
  }
  return sum;
}

static float *put_levels(float *features, const float *powers, int count, float loudest) {
  for (int i = 0; i < count; i++)
    *features++ = logf(powers[i] / (loudest + TINY) + FLOOR);
  return features;
}

static float largest(const float *values, int count) {
  float most = 0;
  for (int i = 0; i < count; i++)
    most = MAX(most, values[i]);
  return most;
}

/* Broad bands, and the two lowest partials of each note. */
static float *describe_levels(const RsJunctionJudge *self, float from, float to, float *features) {
  float loudest = largest(sum_bins(self->powers, band_edges[0], band_edges[3]).at, FRAMES);
  for (size_t i = 0; i + 1 < G_N_ELEMENTS(band_edges); i++)
    features = put_levels(features, sum_bins(self->powers, band_edges[i], band_edges[i + 1]).at,
                          FRAMES, loudest);
  features = put_levels(features, sum_comb(self->powers, from, 1, 2).at, FRAMES, loudest);
  return put_levels(features, sum_comb(self->powers, to, 1, 2).at, FRAMES, loudest);
}

/* How much each pitch on the way stands out, and how empty it is between the new partials. */
static float *describe_pitches(const RsJunctionJudge *self, float from, float to, float *features) {
  float fret = exp2f(from < to * 1.02f ? 1 / 12.0f : -1 / 12.0f);
  float half = sqrtf(fret);
  const float spacings[] = {to,
                            to,
                            to * fret,
                            to / half,
                            to / fret,
                            to / fret / half,
                            to / fret / fret,
                            to / fret / fret / fret,
                            from,
                            from * fret};
  float first = MAX(roundf(COMB_LOWEST_BIN / to), 1);
  int count = CLAMP((int)(COMB_HIGHEST_BIN / to - first) + 1, 1, COMB_PARTIALS);
  int low = MIN((int)((first - 0.5f) * to), BINS - 2);
  int high = CLAMP((int)((first + (float)count - 0.5f) * to), low + 1, BINS);
  Track around = sum_bins(self->roots, low, high);
  float scale = (float)(high - low) / (float)count;
  for (size_t i = 0; i < G_N_ELEMENTS(spacings); i++) {
    Track comb = sum_comb(self->roots, spacings[i], i == 0 ? first + 0.5f : first, count);
    for (int frame = 0; frame < FRAMES; frame++)
      *features++ = sqrtf(scale * comb.at[frame] / (around.at[frame] + TINY));
  }
  return features;
}

static float *describe_waveform(const RsJunctionJudge *self, float *features) {
  enum { LANES = 4 };
  float powers[BLOCKS];
  float trebles[BLOCKS];
  const float *at = self->samples + BEFORE + AFTER - BLOCKS * BLOCK;
  for (int block = 0; block < BLOCKS; block++) {
    float power[LANES] = {0};
    float treble[LANES] = {0};
    for (int i = 0; i < BLOCK; i += LANES, at += LANES) {
      for (int lane = 0; lane < LANES; lane++) {
        float slope = at[lane] - at[lane - 1];
        float bend = slope - at[lane - 1] + at[lane - 2];
        power[lane] += slope * slope;
        treble[lane] += bend * bend;
      }
    }
    powers[block] = power[0] + power[1] + power[2] + power[3];
    trebles[block] = treble[0] + treble[1] + treble[2] + treble[3];
  }
  features = put_levels(features, powers, BLOCKS, largest(powers, BLOCKS));
  return put_levels(features, trebles, BLOCKS, largest(trebles, BLOCKS));
}

/* Live, a clear note is reported some milliseconds before the end of what is read here. Silence
 * there would look like a stopped string, so the note's last periods stand in. */
static void read_samples(RsJunctionJudge *self, const RsJunction *junction) {
  gint64 first = llround(junction->seconds * RS_SIGNAL_RATE) - BEFORE;
  rs_signal_read(self->signal, first, BEFORE + AFTER, self->samples);
  double period = RS_SIGNAL_RATE / junction->to_hertz;
  const int least = BLOCK, most = BEFORE;
  int lag = (int)fmin(round(period * ceil(least / period)), most);
  for (gint64 i = MAX(rs_signal_length(self->signal) - first, BEFORE); i < BEFORE + AFTER; i++)
    self->samples[i] = self->samples[i - lag];
}

void rs_junction_judge_describe(RsJunctionJudge *self, const RsJunction *junction,
                                float features[RS_JUNCTION_FEATURES]) {
  read_samples(self, junction);
  take_spectra(self);
  float from = (float)junction->from_hertz * BINS_PER_HERTZ;
  float to = (float)junction->to_hertz * BINS_PER_HERTZ;
  float *next = describe_levels(self, from, to, features);
  next = describe_pitches(self, from, to, next);
  next = describe_waveform(self, next);
  float semitones = 12 * log2f(to / from);
  *next++ = CLAMP(semitones, -1, 1);
  *next++ = MIN(fabsf(semitones), 3);
  *next++ = fabsf(semitones);
  *next++ = log2f(to);
  g_assert(next == features + RS_JUNCTION_FEATURES);
}

void rs_junction_judge_weigh(RsJunctionJudge *self, const RsJunction *junction,
                             float chances[RS_JUNCTION_KINDS]) {
  float features[RS_JUNCTION_FEATURES];
  rs_junction_judge_describe(self, junction, features);
  rs_junction_network_run(features, chances);
}
