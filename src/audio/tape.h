/* A take's own audio file, read at any place as one channel. Everything here touches the disk. */
#pragma once

#include <glib.h>

typedef struct RsTape RsTape;

RsTape *rs_tape_open(const char *path, GError **error);
void rs_tape_free(RsTape *self);

double rs_tape_get_rate(const RsTape *self);
gint64 rs_tape_get_length(const RsTape *self);

/* What lies before the start or after the end, or is not a number, reads as silence. */
void rs_tape_read(RsTape *self, gint64 first, size_t count, float *samples);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsTape, rs_tape_free)
