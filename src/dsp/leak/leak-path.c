/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/leak/leak-path.h"

#include "dsp/fft.h"

#include <math.h>

enum {
  HOP = RS_LEAK_HOP,
  FRAME = RS_LEAK_FRAME,
  BINS = RS_LEAK_BINS,
  TAPS = RS_LEAK_TAPS,
  HISTORY = TAPS + RS_LEAK_OVERLAP,
  LEVEL_BAND = 16, /* bins that share a level */
  LEVEL_BANDS = BINS / LEVEL_BAND,
  PARTIAL_BINS = 1500 * FRAME / RS_SIGNAL_RATE, /* where partials stand out */
};

/* The prior. The direct sound's tap has PRIOR of a band's level, and the others a share of that. */
#define LEAD_SHARE 0.1f
#define ROOM_DECAY 0.5f /* a hop: 60 dB in 1.3 s */
#define PRIOR 0.5f
#define LEVEL_MEMORY 0.995f /* a hop */
#define POOLED_SHARE 1e-3f
#define MOST_LEVEL 4.0f  /* of a band, beside that of all */
#define NOISE_DECAY 0.3f /* a hop; a partial that has just been there is still suspect */
/* Frames overlap, and so tell less than as many independent ones would. */
#define REDUNDANCY 2.0f
/* No prediction is trusted to be better than this, in power. */
#define LEAST_MISFIT 1e-3f
#define FIRST_MISFIT 0.03f
/* The misfit is a low quantile over the bins, because the guitar fills some of them. */
#define MISFIT_QUANTILE 0.3f
#define MISFIT_STEP 0.5f
#define ENVELOPE_DECAY 0.6f /* a hop; as slow as the longest rooms */
#define CLEARLY_LOUDER 1.2f
#define SILENCE 1e-9f /* the power of a bin, under the last of 24 bits */
/* From the power of a bin to its part of the mean square, for a Hann window. */
#define POWER_SCALE (16.0f / 3 / FRAME / FRAME)

struct RsLeakPath {
  RsLeakSource source;
  const RsSignal *recording;
  RsLeakFilter *filter;
  RsFft *fft;
  float window[FRAME];
  float tap_shares[TAPS];
  gint64 hop;
  RsLeakSpectrum played[HISTORY]; /* a ring of frames */
  float heard_powers[LEVEL_BANDS], played_powers[LEVEL_BANDS];
  float misfit; /* the power of the error, as a share of the prediction's */
  float envelope[BINS];
  float overlap[FRAME];
  RsSignal *prediction;
  gint64 prediction_start; /* the sample of the recording that its first one stands for */
  /* Working space. */
  RsLeakSpectrum heard, predicted, error, turn;
  float noise[BINS], samples[FRAME], left[FRAME];
};

RsLeakPath *rs_leak_path_new(const RsLeakSource *source, const RsSignal *recording) {
  RsLeakPath *self = g_new0(RsLeakPath, 1);
  self->source = *source;
  self->recording = recording;
  self->filter = rs_leak_filter_new();
  self->fft = rs_fft_new(FRAME);
  self->prediction = rs_signal_new_recent(1);
  self->misfit = FIRST_MISFIT;
  for (int i = 0; i < FRAME; i++)
    self->window[i] = (float)(0.5 - 0.5 * cos(2 * G_PI * (i + 0.5) / FRAME));
  for (int tap = 0; tap < TAPS; tap++)
    self->tap_shares[tap] =
        PRIOR * (tap < RS_LEAK_LEAD ? LEAD_SHARE : powf(ROOM_DECAY, (float)(tap - RS_LEAK_LEAD)));
  return self;
}

void rs_leak_path_free(RsLeakPath *self) {
  if (!self)
    return;
  rs_leak_filter_free(self->filter);
  rs_fft_free(self->fft);
  rs_signal_free(self->prediction);
  g_free(self);
}

void rs_leak_path_reset(RsLeakPath *self) {
  rs_leak_filter_reset(self->filter);
  memset(self->heard_powers, 0, sizeof self->heard_powers);
  memset(self->played_powers, 0, sizeof self->played_powers);
  self->misfit = FIRST_MISFIT;
}

static inline float power(const RsLeakSpectrum *spectrum, int bin) {
  return spectrum->re[bin] * spectrum->re[bin] + spectrum->im[bin] * spectrum->im[bin];
}

static void analyse(RsLeakPath *self, const float *samples, RsLeakSpectrum *spectrum) {
  for (int i = 0; i < FRAME; i++)
    self->fft->samples[i] = isfinite(samples[i]) ? samples[i] * self->window[i] : 0;
  rs_fft_forward(self->fft);
  for (int k = 0; k < BINS; k++) {
    spectrum->re[k] = self->fft->bins[k].re;
    spectrum->im[k] = self->fft->bins[k].im;
  }
}

/* The spectrum that moves a frame by a fraction of a sample, and scales it. */
static void set_turn(RsLeakSpectrum *turn, double offset, double gain) {
  double step_re = cos(2 * G_PI * offset / FRAME), step_im = sin(2 * G_PI * offset / FRAME);
  double re = gain, im = 0;
  for (int k = 0; k < BINS; k++) {
    turn->re[k] = (float)re;
    turn->im[k] = (float)im;
    double next = re * step_re - im * step_im;
    im = re * step_im + im * step_re;
    re = next;
  }
}

static void multiply(RsLeakSpectrum *restrict spectrum, const RsLeakSpectrum *restrict by) {
  for (int k = 0; k < BINS; k++) {
    float re = spectrum->re[k], im = spectrum->im[k];
    spectrum->re[k] = re * by->re[k] - im * by->im[k];
    spectrum->im[k] = re * by->im[k] + im * by->re[k];
  }
}

static int slot_of(gint64 frame) {
  return (int)((frame % HISTORY + HISTORY) % HISTORY);
}

static void read_backing(RsLeakPath *self, gint64 frame, RsLeakAlignment alignment) {
  gint64 whole = llround(alignment.offset);
  RsLeakSpectrum *spectrum = &self->played[slot_of(frame)];
  self->source.read(frame * HOP + whole, FRAME, self->samples, self->source.user_data);
  analyse(self, self->samples, spectrum);
  set_turn(&self->turn, alignment.offset - (double)whole, alignment.gain);
  multiply(spectrum, &self->turn);
}

void rs_leak_path_adjust(RsLeakPath *self, double offset, double gain) {
  set_turn(&self->turn, offset, gain);
  for (int slot = 0; slot < HISTORY; slot++)
    multiply(&self->played[slot], &self->turn);
}

static void gather_inputs(const RsLeakPath *self, gint64 frame, const RsLeakSpectrum **inputs) {
  for (int tap = 0; tap < TAPS; tap++)
    inputs[tap] = &self->played[slot_of(frame + RS_LEAK_LEAD - tap)];
}

void rs_leak_path_predict(RsLeakPath *self, RsLeakAlignment alignment) {
  const RsLeakSpectrum *inputs[TAPS];
  read_backing(self, self->hop + RS_LEAK_LEAD, alignment);
  gather_inputs(self, self->hop++, inputs);
  rs_leak_filter_predict(self->filter, inputs, &self->predicted);
  for (int k = 0; k < BINS; k++) {
    self->fft->bins[k] = (RsFftBin){self->predicted.re[k], self->predicted.im[k]};
    self->envelope[k] =
        MAX(ENVELOPE_DECAY * self->envelope[k], power(&self->predicted, k) + SILENCE);
  }
  self->fft->bins[BINS] = (RsFftBin){0};
  rs_fft_inverse(self->fft);

  const float scale = 8.0f / 3 / RS_LEAK_OVERLAP / FRAME; /* the squared windows then add up to 1 */
  memmove(self->overlap, self->overlap + HOP, (FRAME - HOP) * sizeof(float));
  memset(self->overlap + FRAME - HOP, 0, HOP * sizeof(float));
  for (int i = 0; i < FRAME; i++)
    self->overlap[i] += self->fft->samples[i] * self->window[i] * scale;
  rs_signal_append(self->prediction, self->overlap, HOP, NULL);
}

void rs_leak_path_seek(RsLeakPath *self, gint64 hop, RsLeakAlignment alignment, double drift) {
  /* Enough for the whole of the frame that is learnt from next to have been predicted. */
  self->hop = hop - (2 * RS_LEAK_OVERLAP - 1);
  self->prediction_start = self->hop * HOP - rs_signal_length(self->prediction);
  memset(self->envelope, 0, sizeof self->envelope);
  for (gint64 frame = self->hop + RS_LEAK_LEAD - TAPS + 1; frame < hop + RS_LEAK_LEAD; frame++) {
    RsLeakAlignment then = {alignment.offset + drift * (double)(frame - hop), alignment.gain};
    if (frame < self->hop + RS_LEAK_LEAD)
      read_backing(self, frame, then);
    else
      rs_leak_path_predict(self, then);
  }
}

void rs_leak_path_read(const RsLeakPath *self, gint64 first, size_t count, float *samples) {
  rs_signal_read(self->prediction, first - self->prediction_start, count, samples);
}

void rs_leak_path_expect(const RsLeakPath *self, RsLeakExpectation *expected) {
  const RsLeakSpectrum *inputs[TAPS];
  gather_inputs(self, self->hop - 2, inputs); /* a frame with the hop near its centre */
  rs_leak_filter_doubt(self->filter, inputs, expected->doubts);
  for (int k = 0; k < BINS; k++) {
    expected->doubts[k] *= POWER_SCALE;
    expected->powers[k] = POWER_SCALE * self->envelope[k];
  }
  expected->misfit = self->misfit;
}

/* The power in each bin of what is not the leak: mostly the guitar. It is taken from what was
 * really left, as the newest filter has already seen most of this frame. */
static void estimate_noise(RsLeakPath *self) {
  for (int k = 0; k < BINS; k++) {
    float around = power(&self->error, MAX(k - 1, 0)) + power(&self->error, MIN(k + 1, BINS - 1));
    float now = power(&self->error, k) / 2 + around / 4;
    self->noise[k] = MAX(now, NOISE_DECAY * self->noise[k]) + SILENCE;
  }
}

static void follow_levels(RsLeakPath *self, const RsLeakSpectrum *played) {
  for (int band = 0; band < LEVEL_BANDS; band++) {
    float heard = SILENCE, sent = SILENCE;
    for (int k = band * LEVEL_BAND; k < (band + 1) * LEVEL_BAND; k++) {
      heard += power(&self->heard, k);
      sent += power(played, k);
    }
    self->heard_powers[band] = LEVEL_MEMORY * self->heard_powers[band] + heard;
    self->played_powers[band] = LEVEL_MEMORY * self->played_powers[band] + sent;
  }
}

/* The correlation of the fine structure of two magnitude spectra, which a room mostly keeps. */
static double measure_likeness(const RsLeakSpectrum *a, const RsLeakSpectrum *b) {
  double both = 0, only_a = 0, only_b = 0;
  for (int first = LEVEL_BAND; first < PARTIAL_BINS; first += LEVEL_BAND) {
    float x[LEVEL_BAND], y[LEVEL_BAND], mean_x = 0, mean_y = 0;
    for (int i = 0; i < LEVEL_BAND; i++) {
      mean_x += (x[i] = logf(power(a, first + i) + SILENCE)) / LEVEL_BAND;
      mean_y += (y[i] = logf(power(b, first + i) + SILENCE)) / LEVEL_BAND;
    }
    for (int i = 0; i < LEVEL_BAND; i++) {
      both += (x[i] - mean_x) * (y[i] - mean_y);
      only_a += (x[i] - mean_x) * (x[i] - mean_x);
      only_b += (y[i] - mean_y) * (y[i] - mean_y);
    }
  }
  return MIN(only_a, only_b) > 1 ? both / sqrt(only_a * only_b) : 0;
}

static RsLeakFit measure_fit(RsLeakPath *self, const float *weights) {
  double late = 0, late_precision = 0, louder = 0, louder_precision = 0;
  double total = 0, benefit = 0, over = 0;
  const RsLeakSpectrum *heard = &self->heard, *predicted = &self->predicted;
  for (int k = 1; k < BINS; k++) {
    float leak = power(predicted, k), turn = (float)(2 * G_PI / FRAME) * (float)k;
    float along = heard->re[k] * predicted->re[k] + heard->im[k] * predicted->im[k] - leak;
    float across = heard->im[k] * predicted->re[k] - heard->re[k] * predicted->im[k];
    late += weights[k] * turn * across;
    late_precision += weights[k] * turn * turn * leak;
    louder += weights[k] * along;
    louder_precision += weights[k] * leak;

    float size = sqrtf(leak), before = power(heard, k), after = power(&self->error, k);
    total += size;
    benefit += size * (before - after) / (before + after + SILENCE);
    over += after > self->misfit * leak ? size : 0;
  }
  if (!(louder_precision > 1))
    return (RsLeakFit){0};
  self->misfit *= expf(MISFIT_STEP * ((float)(over / total) - (1 - MISFIT_QUANTILE)));
  self->misfit = CLAMP(self->misfit, LEAST_MISFIT, 1);
  return (RsLeakFit){{late / late_precision, late_precision},
                     {louder / louder_precision, louder_precision},
                     benefit / total,
                     self->misfit};
}

RsLeakFit rs_leak_path_learn(RsLeakPath *self) {
  gint64 frame = self->hop - RS_LEAK_OVERLAP;
  float *heard = self->samples, *left = self->left, weights[BINS];
  rs_signal_read(self->recording, frame * HOP, FRAME, heard);
  rs_leak_path_read(self, frame * HOP, FRAME, left);
  for (int i = 0; i < FRAME; i++)
    left[i] = heard[i] - left[i];
  analyse(self, heard, &self->heard);
  analyse(self, left, &self->error);

  const RsLeakSpectrum *inputs[TAPS];
  gather_inputs(self, frame, inputs);
  rs_leak_filter_predict(self->filter, inputs, &self->predicted);
  estimate_noise(self);
  for (int k = 0; k < BINS; k++)
    weights[k] = 1 / (REDUNDANCY * (self->noise[k] + LEAST_MISFIT * (power(&self->heard, k) +
                                                                     power(&self->predicted, k))));
  rs_leak_filter_add(self->filter, inputs, &self->heard, weights);
  follow_levels(self, inputs[RS_LEAK_LEAD]);
  RsLeakFit fit = measure_fit(self, weights);
  fit.likeness = measure_likeness(&self->heard, inputs[RS_LEAK_LEAD]);
  return fit;
}

void rs_leak_path_forget(RsLeakPath *self, float kept) {
  rs_leak_filter_forget(self->filter, kept);
}

/* The recording's power over the backing's bounds the path's gain. Where the backing has had
 * little to go by, the gain over all bands stands in. */
void rs_leak_path_solve(RsLeakPath *self, int part, int part_count) {
  float levels[BINS], heard = SILENCE, played = SILENCE;
  for (int band = 0; band < LEVEL_BANDS; band++) {
    heard += self->heard_powers[band];
    played += self->played_powers[band];
  }
  for (int band = 0; band < LEVEL_BANDS; band++) {
    float level = (self->heard_powers[band] + POOLED_SHARE * heard) /
                  (self->played_powers[band] + POOLED_SHARE * played);
    for (int k = band * LEVEL_BAND; k < (band + 1) * LEVEL_BAND; k++)
      levels[k] = MIN(level, MOST_LEVEL * heard / played);
  }
  rs_leak_filter_solve(self->filter, self->tap_shares, levels, part, part_count);
}

int rs_leak_path_count_late_hops(const RsLeakPath *self) {
  float weights[TAPS];
  rs_leak_filter_weigh_taps(self->filter, weights);
  int loudest = 0;
  for (int tap = 0; tap < TAPS; tap++)
    if (weights[tap] > weights[loudest])
      loudest = tap;
  /* A room's loudest part may be a hop after its direct sound. */
  float expected = MAX(weights[RS_LEAK_LEAD], weights[RS_LEAK_LEAD + 1]);
  return weights[loudest] > CLEARLY_LOUDER * expected ? loudest - RS_LEAK_LEAD : 0;
}
