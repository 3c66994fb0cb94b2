/* SPDX-License-Identifier: GPL-3.0-or-later */
/* All that the audio thread does: it reads the input, keeps its time true, records it, and hands
 * it to the meter and the worker. These calls block on devices and disks. What comes of them is
 * sent through the worker, as audio/input/engine.h describes for their namesakes. */
#pragma once

#include "audio/input/input-meter.h"
#include "audio/input/worker.h"

#include <stdatomic.h>

typedef struct RsCapture RsCapture;

/* Another thread may set `quitting` to cut short the wait for a device. */
RsCapture *rs_capture_new(RsInputMeter *meter, RsWorker *worker, const atomic_bool *quitting);
void rs_capture_free(RsCapture *self);

RsEngineState rs_capture_get_state(const RsCapture *self);

/* Waits a moment for the open input, and deals with what it has. */
void rs_capture_pump(RsCapture *self);

void rs_capture_open(RsCapture *self, const char *device, int channel);
void rs_capture_open_simulated(RsCapture *self, const RsSimulatedInput *simulated, int channel);
void rs_capture_close(RsCapture *self);
void rs_capture_set_metronome(RsCapture *self, RsMetronome *metronome);
void rs_capture_set_remembering(RsCapture *self, bool enabled);
/* Whether even the first note after a silence must be heard at once, as for MIDI out. */
void rs_capture_set_alert(RsCapture *self, bool alert);
void rs_capture_record(RsCapture *self, const char *path, double most_seconds);
/* Starts the looper for the recording that has just begun, if one has. */
void rs_capture_play_along(RsCapture *self, RsLooper *looper, const RsBacking *backing);
void rs_capture_stop(RsCapture *self);
void rs_capture_keep(RsCapture *self, const char *path);
