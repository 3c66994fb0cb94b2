/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes out of a whole recording what leaked into it from a backing. */
#pragma once

#include "dsp/job.h"
#include "dsp/leak/leak-source.h"

/* Returns a signal of the same length, which is a copy if nothing leaked. The source is called on
 * this thread only. Fails when cancelled, or when a temporary file does. (transfer full) */
RsSignal *rs_leak_remove(const RsSignal *recording, const RsLeakSource *source, const RsJob *job,
                         GError **error);
