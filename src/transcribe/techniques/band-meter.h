/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The level of a signal in frequency bands, at any moment. Nothing allocates after it is made. */
#pragma once

#include "dsp/signal.h"

typedef struct RsBandMeter RsBandMeter;

/* The signal must outlive the meter, and not change. */
RsBandMeter *rs_band_meter_new(const RsSignal *signal, double window_seconds);
void rs_band_meter_free(RsBandMeter *self);

/* Takes the spectrum under a Hann window centred on `seconds`, for the next two functions.
 * Costs nothing when the meter is there already. */
void rs_band_meter_move(RsBandMeter *self, double seconds);

/* In decibels from an arbitrary zero. */
float rs_band_meter_level(const RsBandMeter *self, double low_hz, double high_hz);

/* The frequency of the band's strongest peak, or 0 if it has none. */
double rs_band_meter_peak(const RsBandMeter *self, double low_hz, double high_hz);

/* Moves to `seconds` and fills `count` levels. `edges_hz` has one more entry, and rises. */
void rs_band_meter_read(RsBandMeter *self, double seconds, const double *edges_hz, int count,
                        float *decibels);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsBandMeter, rs_band_meter_free)
