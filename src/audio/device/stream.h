/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One open input or output, as seen from the thread that uses it.
 *
 * The device is opened and closed by a thread of its own, which is abandoned if it hangs, and its
 * callback touches only rings and atomics. So no call here waits without a limit. */
#pragma once

#include "audio/device/devices.h"
#include "audio/device/simulated-input.h"
#include "audio/device/stream-format.h"

#include <stdatomic.h>

typedef struct RsStream RsStream;

typedef struct {
  gint64 position; /* of the first frame, counting those that found the ring full */
  double time;     /* when that frame passed the converter, by rs_clock_now() */
  bool after_gap;  /* the device lost frames before it, and only `time` tells how many */
  size_t count;
  float frames[];
} RsBlock;

/* Opens the device of that name, or the default if it is missing. Waits until sound flows, but
 * gives up after some seconds or once `abandon` is set. */
RsStream *rs_stream_open(RsDirection direction, const char *device, const atomic_bool *abandon,
                         GError **error);
RsStream *rs_stream_open_simulated(const RsSimulatedInput *simulated);
void rs_stream_close(RsStream *self);

RsStreamFormat rs_stream_get_format(const RsStream *self);

/* A pinned stream is never interrupted to look for ALSA's devices. Pinning also starts a simulated
 * input that waits for recording. */
void rs_stream_set_pinned(RsStream *self, bool pinned);

/* A dozing input loses nothing, but its blocks come in batches, about a tenth of a second late.
 * That spares most of the wake-ups, which cost more than the work does. */
void rs_stream_set_dozing(RsStream *self, bool dozing);

/* Sleeps until the next callback, or for a few hundredths of a second. Returns false once no more
 * will come, with an error unless a simulated input simply ended. Blocks may still wait to be read.
 */
bool rs_stream_wait(RsStream *self, GError **error);

/* The oldest block of an input, or the oldest stamp (a block with no frames) of what an output has
 * played; NULL if there is none. It lasts until it is released. */
const RsBlock *rs_stream_peek(RsStream *self);
void rs_stream_release(RsStream *self);

/* Whether an output should be given another block. It asks for more after it has run dry. */
bool rs_stream_is_hungry(RsStream *self);

/* Gives a hungry output RS_BLOCK_FRAMES stereo frames. */
void rs_stream_write(RsStream *self, const float *frames);
