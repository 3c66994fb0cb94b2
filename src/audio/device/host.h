/* SPDX-License-Identifier: GPL-3.0-or-later */
/* PortAudio's one global state, shared between threads. It also implements audio/device/devices.h.
 *
 * PortAudio sees new devices only when it is started again, which no stream survives. So a scan
 * asks the open streams to step aside for a moment, unless one of them is pinned.
 *
 * Opening and closing can hang for ever on a device that has vanished: call them only from a
 * thread that can be abandoned. */
#pragma once

#include <glib.h>
#include <portaudio.h>
#include <stdbool.h>

/* Frames in each callback: 5 ms at 48 kHz. */
#define RS_BLOCK_FRAMES 256

typedef enum { RS_INPUT, RS_OUTPUT } RsDirection;

typedef struct {
  double sample_rate; /* the real one, which may differ from what was asked */
  int channels;
  bool fell_back; /* the device was missing, and this is the default one */
} RsStreamFormat;

typedef struct {
  RsDirection direction;
  const char *device; /* "" for the default */
  int channel;        /* that an input should include, if the device has it */
  PaStreamCallback *callback;
  void *user_data;
} RsHostRequest;

/* A stream of interleaved floats that has not been started. */
PaStream *rs_host_open(const RsHostRequest *request, RsStreamFormat *format, GError **error);

/* A stream that has `stalled` is not waited for. */
void rs_host_close(PaStream *stream, bool stalled);

/* Whether a scan waits for streams to close. They may open again at once. Does not block. */
bool rs_host_is_scanning(void);

/* Counts the streams that must not be interrupted. Does not block. */
void rs_host_pin(bool pinned);
