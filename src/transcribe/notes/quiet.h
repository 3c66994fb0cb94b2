/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tells when the input is only a room's steady hiss and hum, so that the live detector can rest. */
#pragma once

#include "dsp/network/spectra.h"

#include <stdbool.h>

/* Start with zeros. Levels are taken of the samples and of their slope, where a pluck shows even
 * under hum. */
typedef struct {
  float samples[RS_SPECTRA_LEVEL_SAMPLES], slopes[RS_SPECTRA_LEVEL_SAMPLES];
  float loudest[2], softest[2]; /* since the input became steady */
  int steady_hops;
} RsQuiet;

/* Takes the next RS_SPECTRA_HOP samples. False from the very hop in which anything new sounds. */
bool rs_quiet_hear(RsQuiet *self, const float *hop, bool note_sounds);
