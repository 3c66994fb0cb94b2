/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The live path: an input, its recording on disk, and the notes heard in it.
 *
 *   device ─ring→ audio thread ─queue→ worker ─queue→ main loop
 *                      └→ WAV             └→ MIDI, taps
 *
 * Call it from the thread that made it. Calls only post a request, which is carried out in order,
 * so rs_engine_record() may directly follow rs_engine_open(). What comes of them arrives as
 * messages on that thread's main context, in order and none lost, however long the loop stalls.
 * While nothing changes, nothing wakes the loop. */
#pragma once

#include "audio/device/simulated-input.h"
#include "audio/input/levels.h"
#include "audio/input/message.h"
#include "audio/output/looper.h"

#define RS_KEEP_SECONDS 120

typedef struct RsEngine RsEngine;

/* The message lasts only for the call. */
typedef void (*RsMessageFunc)(const RsMessage *message, void *user_data);

/* Receives the channel in use, on the worker thread. */
typedef void (*RsTapFunc)(const float *samples, size_t count, double sample_rate, void *user_data);

RsEngine *rs_engine_new(RsMessageFunc func, void *user_data);

/* Closes any recording and ends all MIDI notes, waiting for that but never for a hung device. No
 * more messages arrive. */
void rs_engine_free(RsEngine *self);

/* Starts listening. NULL or "" is the default device; so, with a message, is one that is missing.
 * Channels count from 1, and RS_CHANNEL_AUTO (0) follows the guitar. Opening or closing ends any
 * recording, but a change of channel alone does not. After a loss, simply open again. */
void rs_engine_open(RsEngine *self, const char *device, int channel);

/* When the simulated input ends, so does any recording, and the engine closes without an error. */
void rs_engine_open_simulated(RsEngine *self, const RsSimulatedInput *simulated, int channel);
void rs_engine_close(RsEngine *self);

/* Takes effect at once while listening, and after the take while recording. */
void rs_engine_set_hearing(RsEngine *self, const RsHearingOptions *options);

/* Takes get the beats of this metronome whenever it runs. The engine holds a reference. */
void rs_engine_set_metronome(RsEngine *self, RsMetronome *metronome);

/* Notes go to a virtual MIDI port, while listening as well as while recording. */
void rs_engine_set_midi_out(RsEngine *self, bool enabled);

/* Whether the last RS_KEEP_SECONDS of listening stay in memory. Off at first; off forgets them. */
void rs_engine_set_remembering(RsEngine *self, bool enabled);

/* Records a mono WAV that is valid at every moment. Other channels may be kept in its folder. */
void rs_engine_record(RsEngine *self, const char *path);

/* The same, but stops by itself after exactly this long. */
void rs_engine_record_for(RsEngine *self, const char *path, double seconds);

/* The same over a looper, which plays from when the recording begins until it ends. Its leak is
 * cancelled before notes are heard. The take was prepared by the loop and has its paths. */
void rs_engine_record_over(RsEngine *self, const RsTake *take, RsLooper *looper, double seconds);
void rs_engine_stop(RsEngine *self);

/* Writes what is remembered to a WAV, unless nothing was played. That still works after the device
 * was lost. */
void rs_engine_keep(RsEngine *self, const char *path);

/* For the tuner. Removing does not wait: `destroy` is called on the worker, after the last call. */
guint rs_engine_add_tap(RsEngine *self, RsTapFunc func, void *user_data, GDestroyNotify destroy);
void rs_engine_remove_tap(RsEngine *self, guint id);

/* As of the last message delivered. */
RsEngineState rs_engine_get_state(const RsEngine *self);

/* The getters below give the newest reading, however far behind the messages are. */
RsLevels rs_engine_get_levels(RsEngine *self);

/* Since the take began or, while listening, since listening did. */
double rs_engine_get_seconds(RsEngine *self);

/* The newest peaks, oldest first; those from before the start, or over a minute old, are zero.
 * Returns how many there have been, on the clock of rs_engine_get_seconds(). */
gint64 rs_engine_get_peaks(RsEngine *self, RsPeak *peaks, size_t count);

/* The newest samples (up to a second) at RS_SIGNAL_RATE, oldest first. False while closed. They
 * are brought up to date only for a second after each call. */
gboolean rs_engine_get_samples(RsEngine *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsEngine, rs_engine_free)
