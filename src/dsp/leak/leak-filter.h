/* SPDX-License-Identifier: GPL-3.0-or-later */
/* For each bin of a short-time Fourier transform, the filter over the backing's last frames that
 * best predicts the recording: weighted least squares with a Gaussian prior. It keeps the normal
 * equations, so that they can be solved after every frame or once for a whole passage. */
#pragma once

#include <glib.h>

enum {
  RS_LEAK_HOP = 1024,
  RS_LEAK_OVERLAP = 4, /* with 3, aliasing limits the cancellation to 26 dB */
  RS_LEAK_FRAME = RS_LEAK_OVERLAP * RS_LEAK_HOP,
  RS_LEAK_BINS = RS_LEAK_FRAME / 2,
  RS_LEAK_TAPS = 11, /* 0.6 s of a room after the direct sound */
};

typedef struct {
  float re[RS_LEAK_BINS], im[RS_LEAK_BINS];
} RsLeakSpectrum;

typedef struct RsLeakFilter RsLeakFilter;

RsLeakFilter *rs_leak_filter_new(void);
void rs_leak_filter_free(RsLeakFilter *self);

/* None of the following allocates. `inputs` has a spectrum for each tap, and arrays of floats have
 * a value for each bin. */

/* Makes the filter predict silence, and forgets all frames. */
void rs_leak_filter_reset(RsLeakFilter *self);

/* Multiplies the weights of all frames so far. */
void rs_leak_filter_forget(RsLeakFilter *self, float kept);

/* Adds a frame. A bin's weight is one over the power of what no filter could predict in it. */
void rs_leak_filter_add(RsLeakFilter *self, const RsLeakSpectrum *const *inputs,
                        const RsLeakSpectrum *heard, const float *weights);

/* Fits part `part` of `part_count` of the bins to the frames. The prior variance of a tap is its
 * share times its bin's level. */
void rs_leak_filter_solve(RsLeakFilter *self, const float *tap_shares, const float *levels,
                          int part, int part_count);

void rs_leak_filter_predict(const RsLeakFilter *self, const RsLeakSpectrum *const *inputs,
                            RsLeakSpectrum *predicted);

/* Each tap's power, summed over the bins by how much is known of each. */
void rs_leak_filter_weigh_taps(const RsLeakFilter *self, float weights[RS_LEAK_TAPS]);

/* The variance of a prediction. */
void rs_leak_filter_doubt(const RsLeakFilter *self, const RsLeakSpectrum *const *inputs,
                          float *variances);
