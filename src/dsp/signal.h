/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Mono audio at the analysis rate, which every stage of the analysis reads at random.
 *
 * A whole signal keeps all that is appended: in memory while it is short, then in an unnamed
 * temporary file, so that memory does not grow with its length. A recent signal keeps only the
 * last few seconds, for the live path. Any number of threads may read while none appends. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define RS_SIGNAL_RATE 16000

typedef struct RsSignal RsSignal;

RsSignal *rs_signal_new(void);
/* Spares the memory if it will be long. The guess may be wrong either way. */
RsSignal *rs_signal_new_for(double expected_seconds);
RsSignal *rs_signal_new_recent(double seconds);
void rs_signal_free(RsSignal *self);

/* Fails only when the temporary file does. A recent signal neither fails nor allocates. */
bool rs_signal_append(RsSignal *self, const float *samples, size_t count, GError **error);

/* The number of samples appended so far. */
gint64 rs_signal_length(const RsSignal *self);

/* Whatever is not there (before the start, after the end, or forgotten) reads as silence. */
void rs_signal_read(const RsSignal *self, gint64 first, size_t count, float *samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsSignal, rs_signal_free)
