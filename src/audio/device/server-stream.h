/* SPDX-License-Identifier: GPL-3.0-or-later */
/* An input or output of the sound server.
 *
 * These do not go through PortAudio, whose way to the server is ALSA's plug-in. That always asks
 * for a surround layout, so the server reorders, mixes or drops an interface's channels to fit it,
 * and moves the stream to another device when its own is unplugged. Here an input has its source's
 * own channels, and ends with it. */
#pragma once

#include "audio/device/server.h"
#include "audio/device/stream-format.h"

typedef struct RsServerStream RsServerStream;

/* `device` is one of the server's. Both must outlast the stream, and serve no other after it. With
 * `follows_default`, an output moves wherever the desktop sends sound. Blocks for a few seconds at
 * most. */
RsServerStream *rs_server_stream_open(RsServer *server, const RsDevice *device,
                                      bool follows_default, RsBlockFunc func, void *user_data,
                                      RsStreamFormat *format, GError **error);
void rs_server_stream_close(RsServerStream *self);

/* Waits briefly, and calls the function for the blocks that are due. False once the stream has
 * ended, with an error only if its device went while the server stayed. */
bool rs_server_stream_iterate(RsServerStream *self, GError **error);

/* Sleeps, and then takes in all that an input has sent meanwhile. */
void rs_server_stream_rest(RsServerStream *self, double seconds);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsServerStream, rs_server_stream_close)
