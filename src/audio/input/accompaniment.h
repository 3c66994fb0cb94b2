/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Runs a looper beside a recording, on the audio thread, and tells the worker where it has got to
 * or that it has stopped. */
#pragma once

#include "audio/input/worker.h"

typedef struct RsAccompaniment RsAccompaniment;

/* Call it as the recording begins. It tells of a looper that does not start, and then does nothing
 * more. */
RsAccompaniment *rs_accompaniment_new(RsLooper *looper, const RsBacking *backing, RsWorker *worker,
                                      double sample_rate);

/* Stops the looper, which waits for the disk. */
void rs_accompaniment_free(RsAccompaniment *self);

/* Takes the newest sample of the recording, and when it passed the converter. Returns whether the
 * player may still be just listening. */
bool rs_accompaniment_follow(RsAccompaniment *self, gint64 position, double time);
