/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A take's own audio file, read at any place as one channel. Everything here touches the disk. */
#pragma once

#include <glib.h>

typedef struct RsRecordingReader RsRecordingReader;

RsRecordingReader *rs_recording_reader_open(const char *path, GError **error);
void rs_recording_reader_free(RsRecordingReader *self);

double rs_recording_reader_get_rate(const RsRecordingReader *self);
gint64 rs_recording_reader_get_length(const RsRecordingReader *self);

/* What lies before the start or after the end, or is not a number, reads as silence. */
void rs_recording_reader_read(RsRecordingReader *self, gint64 first, size_t count, float *samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsRecordingReader, rs_recording_reader_free)
