/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/leak/leak-gate.h"

#include "dsp/fft.h"

#include <math.h>

enum {
  BLOCK = RS_LEAK_BLOCK,
  SIZE = RS_LEAK_HOP,
  BINS = SIZE / 2,
  FALL = 128,                                 /* of the window, which leans to the newest samples */
  FIRST_BIN = 60 * SIZE / RS_SIGNAL_RATE,     /* under it is rumble */
  WAKING_BINS = 1900 * SIZE / RS_SIGNAL_RATE, /* a loudspeaker's distortion shows most above them */
};

/* A bin counts as the guitar's by what it has over its expected residue, with a margin. Those bins
 * together must reach a share of all the residue. After a rest both are strict, and the path's
 * doubt counts most: it is too sure of partials that the backing has hardly played yet. */
#define WAKING_DOUBTS 100.0f
#define WAKING_MISFITS 10.0f
#define WAKING_LEAK 0.3f
#define WAKING_SHARE 0.07f
#define WAKING_LEAK_SHARE 0.6f /* of the leak counts as residue here, to allow for distortion */
#define MISFITS 3.0f           /* from the low quantile that the path tells to the mean */
#define MARGIN 6.0f
#define OPENING_SHARE 1.0f
#define STAYING_SHARE 0.1f
#define AWAKE_BLOCKS 250 /* four seconds */
#define HOLD_BLOCKS 4
#define RELEASE 0.6f       /* a block */
#define RESIDUE_DECAY 0.9f /* a hop */
#define SHUT 1e-3f
#define ATTACK_SAMPLES 32

struct RsLeakGate {
  RsFft *fft;
  float window[SIZE];
  float scale; /* from the power of a bin to its part of the mean square */
  float recent[SIZE];
  RsLeakExpectation expected;
  float margins[BINS], waking_margins[BINS];
  float residue, waking_residue;
  int awake, hold; /* blocks left */
  float gain;
  bool is_gating;
};

RsLeakGate *rs_leak_gate_new(void) {
  RsLeakGate *self = g_new0(RsLeakGate, 1);
  self->fft = rs_fft_new(SIZE);
  self->gain = 1;
  float squares = 0;
  for (int i = 0; i < SIZE; i++) {
    double place = i < SIZE - FALL ? (i + 0.5) / (SIZE - FALL) : (SIZE - i - 0.5) / FALL;
    self->window[i] = (float)(0.5 - 0.5 * cos(G_PI * place));
    squares += self->window[i] * self->window[i];
  }
  self->scale = 2 / (squares * SIZE);
  return self;
}

void rs_leak_gate_free(RsLeakGate *self) {
  if (!self)
    return;
  rs_fft_free(self->fft);
  g_free(self);
}

/* The path's finer bins around one, as the gate's window blurs them. */
static float blur(const float *fine, int bin) {
  const int reach = 2 * RS_LEAK_OVERLAP, centre = bin * RS_LEAK_OVERLAP;
  float sum = 0;
  for (int i = centre - reach + 1; i < MIN(centre + reach, RS_LEAK_BINS); i++)
    sum += fine[i] * (float)(reach - ABS(i - centre));
  return sum * RS_LEAK_OVERLAP / (float)(reach * reach);
}

static void expect_residue(RsLeakGate *self, const RsLeakPath *path) {
  rs_leak_path_expect(path, &self->expected);
  float misfit = self->expected.misfit, residue = 0, all_leak = 0;
  for (int k = FIRST_BIN; k < BINS; k++) {
    float leak = blur(self->expected.powers, k), doubt = blur(self->expected.doubts, k);
    self->margins[k] = MARGIN * (doubt + MISFITS * misfit * leak);
    self->waking_margins[k] =
        WAKING_DOUBTS * doubt + (WAKING_MISFITS * misfit + WAKING_LEAK) * leak;
    residue += doubt + MISFITS * misfit * leak;
    all_leak += leak;
  }
  self->residue = MAX(residue, RESIDUE_DECAY * self->residue);
  self->waking_residue =
      MAX(residue + WAKING_LEAK_SHARE * all_leak, RESIDUE_DECAY * self->waking_residue);
}

static float excess(const RsLeakGate *self, const float *margins, int end) {
  float sum = 0;
  for (int k = FIRST_BIN; k < end; k++)
    sum += MAX(self->scale * rs_fft_power(self->fft->bins[k]) - margins[k], 0);
  return sum;
}

static bool hears_guitar(RsLeakGate *self) {
  for (int i = 0; i < SIZE; i++)
    self->fft->samples[i] = self->recent[i] * self->window[i];
  rs_fft_forward(self->fft);
  if (excess(self, self->waking_margins, WAKING_BINS) > WAKING_SHARE * self->waking_residue) {
    self->awake = AWAKE_BLOCKS;
    return true;
  }
  self->awake = MAX(self->awake - 1, 0);
  float share = self->hold > 0 ? STAYING_SHARE : OPENING_SHARE;
  return self->awake > 0 && excess(self, self->margins, BINS) >= share * self->residue;
}

static void apply_gain(RsLeakGate *self, float gain, float *samples) {
  int ramp = gain > self->gain ? ATTACK_SAMPLES : BLOCK;
  for (int i = 0; i < BLOCK; i++)
    samples[i] *= i < ramp ? self->gain + (gain - self->gain) * (float)i / (float)ramp : gain;
  self->gain = gain;
}

void rs_leak_gate_clean(RsLeakGate *self, const RsLeakPath *path, gint64 first, size_t count,
                        float *samples) {
  if (!path) {
    self->residue = self->waking_residue = 0;
    self->is_gating = false;
    apply_gain(self, 1, samples);
    return;
  }
  if (first % RS_LEAK_HOP == 0)
    expect_residue(self, path);
  float leak[BLOCK];
  rs_leak_path_read(path, first, BLOCK, leak);
  for (int i = 0; i < BLOCK; i++)
    samples[i] = isfinite(samples[i]) ? samples[i] - leak[i] : 0;
  /* A sudden end of the recording is not the guitar. */
  for (size_t i = count; i < BLOCK; i++)
    samples[i] = 0;
  memmove(self->recent, self->recent + BLOCK, (SIZE - BLOCK) * sizeof(float));
  memcpy(self->recent + SIZE - BLOCK, samples, BLOCK * sizeof(float));

  self->hold = hears_guitar(self) ? HOLD_BLOCKS : MAX(self->hold - 1, 0);
  if (!self->is_gating) /* there is no sound of its own to fade out */
    self->gain = self->hold > 0;
  self->is_gating = true;
  float gain = self->hold > 0 ? 1 : self->gain * RELEASE;
  apply_gain(self, gain < SHUT ? 0 : gain, samples);
}
