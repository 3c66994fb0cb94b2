/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows the sound server's devices as they come and go, and the server itself, on the main
 * context of the thread that made it. It never opens a device. */
#pragma once

#include "audio/device/devices.h"

typedef struct RsServerWatch RsServerWatch;

/* Called once the devices are first known, and after each change to them or to the defaults. */
typedef void (*RsServerWatchFunc)(void *user_data);

RsServerWatch *rs_server_watch_new(RsServerWatchFunc func, void *user_data);
void rs_server_watch_free(RsServerWatch *self);

/* RsDevices: none while there is no server, and NULL until the first call of the function. */
const GPtrArray *rs_server_watch_get_devices(const RsServerWatch *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsServerWatch, rs_server_watch_free)
