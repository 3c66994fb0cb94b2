/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The level of a signal in a few frequency bands, at any moment. */
#pragma once

#include "dsp/signal.h"

typedef struct RsBandMeter RsBandMeter;

/* The signal must outlive the meter. */
RsBandMeter *rs_band_meter_new(const RsSignal *signal, double window_seconds);
void rs_band_meter_free(RsBandMeter *self);

/* Fills `count` levels, in decibels from an arbitrary zero, for a Hann window centred on `seconds`.
 * `edges_hz` has one more entry, and rises. Does not allocate. */
void rs_band_meter_read(RsBandMeter *self, double seconds, const double *edges_hz, int count,
                        float *decibels);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsBandMeter, rs_band_meter_free)
