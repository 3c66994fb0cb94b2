/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes what leaked from a take's backing out of its recording, while that is made or afterwards.
 * Everything here reads the backing's WAV, and fails if that cannot be opened. */
#pragma once

#include "dsp/job.h"
#include "dsp/resampler.h"
#include "dsp/signal.h"
#include "music/backing.h"

/* From a whole recording. (transfer full) */
RsSignal *rs_backing_remove_leak(const RsBacking *backing, const RsSignal *recording,
                                 const RsJob *job, GError **error);

typedef struct RsBackingCanceller RsBackingCanceller;

/* From a recording as it comes. The sink gets it at RS_SIGNAL_RATE, unshifted. The backing must
 * outlast the canceller. It may gain anchors or end meanwhile, and its WAV may grow. */
RsBackingCanceller *rs_backing_canceller_new(const RsBacking *backing, double sample_rate,
                                             RsSampleSink sink, void *user_data, GError **error);
void rs_backing_canceller_free(RsBackingCanceller *self);
void rs_backing_canceller_feed(RsBackingCanceller *self, const float *samples, size_t count);

/* Gives what is still held back. */
void rs_backing_canceller_finish(RsBackingCanceller *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsBackingCanceller, rs_backing_canceller_free)
