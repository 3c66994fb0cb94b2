/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The last minutes of the input, in memory only, for "Keep that". */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct RsRecentAudio RsRecentAudio;

RsRecentAudio *rs_recent_audio_new(double seconds, double sample_rate);
void rs_recent_audio_free(RsRecentAudio *self);

double rs_recent_audio_get_rate(const RsRecentAudio *self);
void rs_recent_audio_append(RsRecentAudio *self, const float *samples, size_t count);

/* Writes it all to a WAV and still remembers it. Gives the `seconds` that reached the file, even
 * on failure. */
bool rs_recent_audio_save(const RsRecentAudio *self, const char *path, double *seconds,
                          GError **error);
