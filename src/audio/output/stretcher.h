/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plays a recording at the mixer's rate, slower or faster at the same pitch, with Rubber Band. */
#pragma once

#include <glib.h>

typedef struct RsStretcher RsStretcher;

/* Gives the recording's samples from any place, also outside it. */
typedef void (*RsReadFunc)(gint64 first, size_t count, float *samples, void *user_data);

/* Starts at 0 s. At a `speed` of 1 the sound is left as it is. */
RsStretcher *rs_stretcher_new(double sample_rate, double speed, RsReadFunc func, void *user_data);
void rs_stretcher_free(RsStretcher *self);

/* The next sample read is the one at this time of the recording. */
void rs_stretcher_seek(RsStretcher *self, double seconds);

void rs_stretcher_read(RsStretcher *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsStretcher, rs_stretcher_free)
