/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The last minutes of the input, in memory only, for Keep That. The channel in use is always held,
 * and each other one for as long as it has sound, in case that is where the guitar was. */
#pragma once

#include "audio/input/input-meter.h"
#include "audio/input/take-recorder.h"

typedef struct RsRecentAudio RsRecentAudio;

RsRecentAudio *rs_recent_audio_new(double seconds, double sample_rate);
void rs_recent_audio_free(RsRecentAudio *self);

double rs_recent_audio_get_rate(const RsRecentAudio *self);

/* What follows comes from a newly opened input, at the same rate. Call it before appending. */
void rs_recent_audio_begin_input(RsRecentAudio *self, RsStreamFormat format);

/* Takes finite, interleaved frames, and what the meter made of them. */
void rs_recent_audio_append(RsRecentAudio *self, const float *frames, size_t count,
                            RsBlockReading reading);

/* Writes it as a take, from shortly before the first sound, and still remembers it. Fills `audio`
 * even on failure. Fails with G_IO_ERROR_NOT_FOUND, writing nothing, if nothing was played. */
bool rs_recent_audio_save(const RsRecentAudio *self, const char *path, RsRecordedAudio *audio,
                          GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsRecentAudio, rs_recent_audio_free)
