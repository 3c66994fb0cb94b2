/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Measures the faint tones that no note explains. Most come from open strings, which a lifted
 * finger stirs and which ring in sympathy, so they tell the tuning even when none is played. */
#pragma once

#include "dsp/signal.h"
#include "music/take.h"

#define RS_STRAY_RING_FULL 255

/* Sets the take's `stray_ring` from the signal that its notes were heard in. For each pitch that is
 * the square root of the share of the time in which a tone stood out there, of the time in which no
 * note had a partial there. Reads at most a few minutes, spread over the take. */
void rs_stray_ring_measure(RsTake *take, const RsSignal *signal);
