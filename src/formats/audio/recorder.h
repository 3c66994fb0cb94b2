/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Writes a mono 24-bit WAV that is valid as it lies at every moment: if the program is killed, its
 * header accounts for all but the last quarter of a second. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct RsRecorder RsRecorder;

RsRecorder *rs_recorder_new(const char *path, double sample_rate, GError **error);

/* Fails when the disk is full, or so nearly that the take's notes would not fit after it, when it
 * could not store earlier samples, and when the WAV can hold no more. What was written before is
 * safe: finish it. */
bool rs_recorder_write(RsRecorder *self, const float *samples, size_t count, GError **error);

/* Starts a new recording with that many samples of silence, at no cost where the disk allows. */
bool rs_recorder_skip(RsRecorder *self, gint64 count, GError **error);

/* In samples. */
gint64 rs_recorder_get_length(const RsRecorder *self);

/* Closes the file, waits until it is on the disk, and frees the recorder. */
bool rs_recorder_finish(RsRecorder *self, GError **error);
