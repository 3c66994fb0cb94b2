/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The desktop's sound server, PipeWire or PulseAudio, through libpulse: a connection to it, and its
 * list of devices. */
#pragma once

#include "audio/device/devices.h"

#include <pulse/pulseaudio.h>

/* A connection that belongs to one thread, which runs its loop. */
typedef struct {
  pa_mainloop *loop;
  pa_context *context;
  GPtrArray *devices; /* RsDevices, as of connecting */
} RsServer;

/* Blocks for a few seconds at most. Fails with G_IO_ERROR_TIMED_OUT if the server hangs, and with
 * G_IO_ERROR_NOT_CONNECTED if there is none. */
RsServer *rs_server_connect(GError **error);
void rs_server_free(RsServer *self);

/* Waits briefly for the server, and runs the callbacks that are due. False once it has gone. */
bool rs_server_iterate(RsServer *self);

/* Sets the error for a server or a device that hangs. */
void rs_server_set_timed_out(GError **error);

/* For a loop of another kind: a context that has begun to connect, or has failed already. */
pa_context *rs_server_new_context(pa_mainloop_api *api);

/* Asks a connected context for its devices. `func` gets them (transfer full), or NULL if the
 * connection ends first. */
typedef void (*RsServerListFunc)(GPtrArray *devices, void *user_data);
void rs_server_list(pa_context *context, RsServerListFunc func, void *user_data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsServer, rs_server_free)
