/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Converts a mono stream to another rate, without shifting it in time. */
#pragma once

#include <glib.h>

typedef struct RsResampler RsResampler;

/* Receives converted samples, which last only for the call. */
typedef void (*RsSampleSink)(const float *samples, size_t count, void *user_data);

RsResampler *rs_resampler_new(double from_rate, double to_rate, RsSampleSink sink, void *user_data);
/* The same filter in less time, but it holds more back. */
RsResampler *rs_resampler_new_for_files(double from_rate, double to_rate, RsSampleSink sink,
                                        void *user_data);
void rs_resampler_free(RsResampler *self);

/* Takes blocks of any size, with the same result. */
void rs_resampler_feed(RsResampler *self, const float *samples, size_t count);

/* Gives what is still held back. */
void rs_resampler_finish(RsResampler *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsResampler, rs_resampler_free)
