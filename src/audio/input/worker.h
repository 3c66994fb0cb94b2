/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The thread that hears notes in the input, sends them as MIDI and feeds the taps.
 *
 * Every call only queues work, which is done in order. The engine's other messages pass through
 * the same queue, so that they keep their place among the notes. */
#pragma once

#include "audio/device/mailbox.h"
#include "audio/input/engine.h"

typedef struct RsWorker RsWorker;

/* Posts RsMessages to the mailbox. */
RsWorker *rs_worker_new(RsMailbox *mailbox);

/* Does the work that is queued, without hearing more notes, and ends those that sound. */
void rs_worker_free(RsWorker *self);

/* Ends the notes that sound, and hears what follows from 0 s. A rate of 0 means that none does. */
void rs_worker_restart(RsWorker *self, double sample_rate, bool in_take);

/* Directly after a restart: takes this backing's leak out of what is heard until the next. It
 * follows the backing by the messages that are forwarded. */
void rs_worker_cancel_leak(RsWorker *self, const RsBacking *backing);

/* Copies the samples. */
void rs_worker_feed(RsWorker *self, const float *samples, size_t count);

/* The message's loop, path and error are (transfer full). */
void rs_worker_forward(RsWorker *self, RsMessage message);

/* How many pieces of work wait. */
int rs_worker_get_backlog(RsWorker *self);

/* As their namesakes in audio/input/engine.h. */
void rs_worker_set_hearing(RsWorker *self, const RsHearingOptions *options);
void rs_worker_set_midi_out(RsWorker *self, bool enabled);
void rs_worker_add_tap(RsWorker *self, guint id, RsTapFunc func, void *user_data,
                       GDestroyNotify destroy);
void rs_worker_remove_tap(RsWorker *self, guint id);
