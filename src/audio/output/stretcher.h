/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plays a recording at the mixer's rate, slower or faster at the same pitch, with Rubber Band. */
#pragma once

#include "audio/output/recording-reader.h"

typedef struct RsStretcher RsStretcher;

/* Starts at the beginning of `reader` (transfer full). At a `speed` of 1 the sound is left as it
 * is. */
RsStretcher *rs_stretcher_new(RsRecordingReader *reader, double speed);
void rs_stretcher_free(RsStretcher *self);

/* The next sample read is the one at this time of the recording. */
void rs_stretcher_seek(RsStretcher *self, double seconds);

/* Gives silence after the end. */
void rs_stretcher_read(RsStretcher *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsStretcher, rs_stretcher_free)
