/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the stiffness network is told of a note that sounds alone. Training takes its features from
 * here. Private to timbre.
 *
 * Distortion makes the strongest peaks harmonic, but it also mixes the string's stretched partials
 * into sidebands round each of them. The stiffer the string, the further those reach. */
#pragma once

#include "transcribe/timbre/partial-series.h"
#include "transcribe/timbre/stiffness.h"

#define RS_STIFFNESS_CUES 117

typedef struct {
  float values[RS_STIFFNESS_CUES];
  float fitted[RS_STIFFNESS_STEPS]; /* the log likelihood of each step of B, by the fit alone */
} RsStiffnessCues;

/* `curve` is what the fit was solved to. */
void rs_stiffness_cues_find(const RsPowerSpectrum *spectrum, const RsPartialFit *fit,
                            RsPartialCurve curve, RsStiffnessCues *cues);
