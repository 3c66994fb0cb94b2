/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads any recording as one channel. The contents decide the format: mpg123 and libsndfile
 * read what they can, and GStreamer the rest. Samples that are not numbers read as silence. */
#pragma once

#include "dsp/job.h"

/* The channels that carry the playing, mixed so that they do not cancel. */
#define RS_CHANNEL_AUTO 0

typedef struct RsAudioReader RsAudioReader;

/* Channels count from 1. */
RsAudioReader *rs_audio_reader_open(const char *path, int channel, GError **error);
void rs_audio_reader_free(RsAudioReader *self);

double rs_audio_reader_get_rate(const RsAudioReader *self);

/* As the file states it, which may be wrong: for progress only. 0 when unknown. */
gint64 rs_audio_reader_get_length(const RsAudioReader *self);

/* Returns how many samples it gave: 0 at the end. */
size_t rs_audio_reader_read(RsAudioReader *self, float *samples, size_t count);

typedef bool (*RsAudioBlockFunc)(const float *samples, size_t count, void *user_data,
                                 GError **error);

/* Hands all that is left to `func`, with the job's progress, until it fails or is cancelled. */
bool rs_audio_reader_stream(RsAudioReader *self, RsAudioBlockFunc func, void *user_data,
                            const RsJob *job, GError **error);

/* After the end: what was wrong with a file that gave only a part of its sound, or NULL. */
const char *rs_audio_reader_get_warning(const RsAudioReader *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsAudioReader, rs_audio_reader_free)
