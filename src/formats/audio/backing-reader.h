/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A backing's WAV, read at any place as the endless loop that was played. Frames are on the
 * backing's clock: frame 0 starts the first pass. Everything here touches the disk. */
#pragma once

#include "music/backing.h"

typedef struct RsBackingReader RsBackingReader;

/* The file may still be being written. */
RsBackingReader *rs_backing_reader_open(const RsBacking *backing, GError **error);
void rs_backing_reader_free(RsBackingReader *self);

double rs_backing_reader_get_rate(const RsBackingReader *self);

/* Whether the file has all the sound before a frame. If not, it is first looked at again. */
bool rs_backing_reader_reaches(RsBackingReader *self, gint64 frame);

/* What lies before the backing's start, or is not in the file, reads as silence. */
void rs_backing_reader_read(RsBackingReader *self, gint64 first, size_t count, float *samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsBackingReader, rs_backing_reader_free)
