/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sound devices, known by name: their order changes whenever one is plugged in. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

#define RS_MAX_CHANNELS 32

typedef struct {
  char *name; /* valid UTF-8 */
  int input_channels;
  int output_channels;
  bool default_input;
  bool default_output;
} RsDevice;

/* Looks for devices afresh and returns RsDevices, perhaps none. Blocks. Looking interrupts an open
 * input for a moment, so while something is recorded or played it gives the last list. */
GPtrArray *rs_devices_list(GError **error);

/* The same, for the main loop. */
void rs_devices_list_async(GCancellable *cancellable, GAsyncReadyCallback callback,
                           void *user_data);
GPtrArray *rs_devices_list_finish(GAsyncResult *result, GError **error);
