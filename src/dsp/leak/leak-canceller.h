/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes out of the live input what leaks into it from a backing. Input without a leak, as with
 * headphones, comes through as it is. */
#pragma once

#include "dsp/leak/leak-source.h"
#include "dsp/resampler.h"

typedef struct RsLeakCanceller RsLeakCanceller;

/* The source is copied, and is called only from rs_leak_canceller_feed() and _finish(). */
RsLeakCanceller *rs_leak_canceller_new(const RsLeakSource *source, RsSampleSink sink,
                                       void *user_data);
void rs_leak_canceller_free(RsLeakCanceller *self);

/* Takes the recording from its start, at RS_SIGNAL_RATE, in blocks of any size, with the same
 * result. The sink gets it unshifted, a hop of the note detector at a time, so notes are heard no
 * later for it. Only the backing's first 0.7 s are held back, to learn whether it leaks. Does not
 * allocate. */
void rs_leak_canceller_feed(RsLeakCanceller *self, const float *samples, size_t count);

/* Gives what is still held back. */
void rs_leak_canceller_finish(RsLeakCanceller *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLeakCanceller, rs_leak_canceller_free)
