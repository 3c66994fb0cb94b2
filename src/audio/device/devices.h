/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sound devices, known by name: their order changes whenever one is plugged in. Those of the
 * sound server (PipeWire or PulseAudio) have the names that the desktop's settings show. ALSA's and
 * JACK's have the names that PortAudio gives them. */
#pragma once

#include <gio/gio.h>
#include <stdbool.h>

#define RS_MAX_DEVICE_CHANNELS 32

typedef enum { RS_INPUT, RS_OUTPUT } RsDirection;

typedef struct {
  char *name; /* valid UTF-8 */
  char *id;   /* the sound server's own name for it; NULL for ALSA's, JACK's and aliases */
  RsDirection direction;
  int channels;
  bool is_default; /* among the server's devices, or else among the others */
  bool bluetooth;
  bool hidden; /* accepted but not offered: an output's monitor, or a second name for the default */
} RsDevice;

/* An empty list of RsDevices, and a copy of `device` added to one. */
GPtrArray *rs_devices_new(void);
void rs_devices_add(GPtrArray *devices, const RsDevice *device);

/* Whether the name stands for the sound server's default device, when there is a server: "", and
 * the names by which ALSA reaches it. */
bool rs_device_name_means_default(const char *name);

/* The device with exactly that name or id, or the default for a name that means it; or NULL. */
const RsDevice *rs_devices_find(const GPtrArray *devices, RsDirection direction, const char *name);

/* For a name that was typed: the device that has it, or else the only one whose name contains it,
 * in any case; or NULL. The server's devices go before ALSA's names for the same hardware. */
const RsDevice *rs_devices_match(const GPtrArray *devices, RsDirection direction, const char *text);

/* Every device, perhaps none: "default", the server's, then ALSA's and JACK's. Blocks. */
GPtrArray *rs_devices_list(GError **error);

/* The same, for the main loop. */
void rs_devices_list_async(GCancellable *cancellable, GAsyncReadyCallback callback,
                           void *user_data);
GPtrArray *rs_devices_list_finish(GAsyncResult *result, GError **error);
