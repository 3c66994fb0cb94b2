/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes a recording, or spans of it end to end, as a mono file. */
#pragma once

#include "formats/audio/audio-reader.h"
#include "music/take.h"

/* Whether the extension is .wav or .flac, which get 24 bits at the recording's rate, or .opus. */
bool rs_recording_has_format(const char *path);

/* Fails if writing to `path` would replace the recording. `audio_path` may be NULL. */
bool rs_recording_check_target(const char *audio_path, const char *path, GError **error);

/* Writes the take's audio, whole or not at all, in the format of the extension. The spans are
 * in order and do not overlap; a `count` of 0 means all of the audio. Each cut gets a fade of a few
 * milliseconds, so that it does not click. */
bool rs_recording_export(const RsTake *take, const RsSpan *spans, guint count, const char *path,
                         GError **error);

/* The same with the take's backing mixed in, as they are listened to. The spans are on the clock of
 * the take's notes and anchors, so it must not be an excerpt that was closed up. */
bool rs_recording_export_mixed(const RsTake *take, const RsSpan *spans, guint count,
                               const char *path, GError **error);

/* The same from a reader to a WAV of floats, which holds any source without loss or clipping.
 * `seconds` receives the length that was written. */
bool rs_recording_copy(RsAudioReader *reader, const RsSpan *spans, guint count, const char *path,
                       const RsJob *job, double *seconds, GError **error);
