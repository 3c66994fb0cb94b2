/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Hears the notes of a whole recording, looking ahead as the live detector cannot. */
#pragma once

#include "dsp/job.h"
#include "dsp/signal.h"
#include "transcribe/notes/detector.h"

/* Returns RsNotes in order of onset, the same for any number of threads, or NULL on failure.
 * `options->reference_hz` must be known. */
GArray *rs_second_pass_run(const RsSignal *signal, const RsDetectorOptions *options,
                           const RsJob *job, GError **error);
