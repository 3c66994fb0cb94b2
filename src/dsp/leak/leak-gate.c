/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/leak/leak-gate.h"

#include "dsp/fft.h"

#include <math.h>

enum {
  BLOCK = RS_LEAK_BLOCK,
  SIZE = RS_LEAK_HOP,
  BINS = SIZE / 2,
  FALL = 128,                             /* of the window, which leans to the newest samples */
  FIRST_BIN = 60 * SIZE / RS_SIGNAL_RATE, /* under it is rumble */
};

/* A bin counts as the guitar's by what it has over this many times its residue. */
#define MARGIN 6.0f
/* Those bins must have this many times the power of all the residue: to open the gate after a rest,
 * to open it while the guitarist is playing, and to keep it open. */
#define WAKING 8.0f
#define OPENING 1.0f
#define STAYING 0.1f
#define AWAKE_BLOCKS 125 /* two seconds */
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
  float residue[BINS];
  float all_residue;
  int awake, hold; /* blocks left */
  float gain;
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

static void expect_residue(RsLeakGate *self, const RsLeakPath *path) {
  float fine[RS_LEAK_BINS], all = 0;
  rs_leak_path_get_residue(path, fine);
  for (int k = FIRST_BIN; k < BINS; k++) {
    const int reach = 2 * RS_LEAK_OVERLAP, centre = k * RS_LEAK_OVERLAP;
    float sum = 0;
    for (int i = centre - reach + 1; i < MIN(centre + reach, RS_LEAK_BINS); i++)
      sum += fine[i] * (float)(reach - ABS(i - centre));
    self->residue[k] = sum * RS_LEAK_OVERLAP / (float)(reach * reach);
    all += self->residue[k];
  }
  self->all_residue = MAX(all, RESIDUE_DECAY * self->all_residue);
}

static bool hears_guitar(RsLeakGate *self) {
  for (int i = 0; i < SIZE; i++)
    self->fft->samples[i] = self->recent[i] * self->window[i];
  rs_fft_forward(self->fft);
  float excess = 0;
  for (int k = FIRST_BIN; k < BINS; k++)
    excess += MAX(self->scale * rs_fft_power(self->fft->bins[k]) - MARGIN * self->residue[k], 0);
  self->awake = excess > WAKING * self->all_residue ? AWAKE_BLOCKS : MAX(self->awake - 1, 0);
  float least = self->awake == 0 ? WAKING : self->hold == 0 ? OPENING : STAYING;
  return excess > least * self->all_residue;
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
    self->all_residue = 0;
    apply_gain(self, 1, samples);
    return;
  }
  if (first % RS_LEAK_HOP == 0)
    expect_residue(self, path);
  float leak[BLOCK];
  rs_leak_path_read(path, first, BLOCK, leak);
  for (int i = 0; i < BLOCK; i++)
    samples[i] -= leak[i];
  /* A sudden end of the recording is not the guitar. */
  for (size_t i = count; i < BLOCK; i++)
    samples[i] = 0;
  memmove(self->recent, self->recent + BLOCK, (SIZE - BLOCK) * sizeof(float));
  memcpy(self->recent + SIZE - BLOCK, samples, BLOCK * sizeof(float));

  self->hold = hears_guitar(self) ? HOLD_BLOCKS : MAX(self->hold - 1, 0);
  float gain = self->hold > 0 ? 1 : self->gain * RELEASE;
  apply_gain(self, gain < SHUT ? 0 : gain, samples);
}
