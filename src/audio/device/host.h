/* SPDX-License-Identifier: GPL-3.0-or-later */
/* ALSA's and JACK's devices, through PortAudio, whose one global state is shared between threads.
 *
 * PortAudio sees new devices only when it is started again, which no stream survives. So while a
 * stream is open the last list stands, unless ALSA's cards or configuration have changed. Then the
 * open streams are asked to step aside for a moment, unless one of them is pinned.
 *
 * Opening and closing can hang for ever on a device that has vanished: call them only from a
 * thread that can be abandoned. */
#pragma once

#include "audio/device/devices.h"
#include "audio/device/stream-format.h"

#include <portaudio.h>

typedef struct {
  RsDirection direction;
  const char *device; /* "" for the default */
  RsBlockFunc func;   /* called on PortAudio's thread */
  void *user_data;
} RsHostRequest;

/* RsDevices. Blocks. */
GPtrArray *rs_host_list(GError **error);

/* A stream that has not been started. `request` must outlast it. Fails with G_IO_ERROR_NOT_FOUND
 * if there is no such device. */
PaStream *rs_host_open(const RsHostRequest *request, RsStreamFormat *format, GError **error);

/* A stream that has `stalled` is not waited for. */
void rs_host_close(PaStream *stream, bool stalled);

/* Sets the G_IO_ERROR_NOT_FOUND for a computer with no input, or no output. */
void rs_host_set_no_device(RsDirection direction, GError **error);

/* Whether a scan waits for streams to close. They may open again at once. Does not block. */
bool rs_host_is_scanning(void);

/* Counts the streams that must not be interrupted. Does not block. */
void rs_host_pin(bool pinned);
