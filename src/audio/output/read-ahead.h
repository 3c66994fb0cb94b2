/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes a source's sound half a second early on a thread of its own, so that a slow disk holds up
 * neither the mixer nor the metronome. No call waits. Blocks are RS_BLOCK_FRAMES of the mixer's
 * frames. */
#pragma once

#include "audio/device/stream-format.h"

typedef struct RsReadAhead RsReadAhead;

/* Overwrites a block, and may take its time. False means that it was the last. */
typedef bool (*RsRenderFunc)(float *frames, void *user_data);

/* `destroy` is called on that thread, when it has no more to render. */
RsReadAhead *rs_read_ahead_new(RsRenderFunc func, void *user_data, GDestroyNotify destroy);
void rs_read_ahead_free(RsReadAhead *self);

/* Whether enough is ready to start playing at that block, counted from 0. Drops earlier ones. */
bool rs_read_ahead_is_ready(RsReadAhead *self, gint64 block);

/* Gives that block, dropping earlier ones, and leaves `frames` alone if it is late. False once the
 * last has gone. */
bool rs_read_ahead_read(RsReadAhead *self, gint64 block, float *frames);
