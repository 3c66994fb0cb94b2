/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The one sound output, shared by the metronome, the player and single notes.
 *
 * A feeder thread pulls from the sources a little ahead of the device, so a source may lock and
 * allocate. One that reads files does so through audio/output/read-ahead.h. The device is open only
 * while there is something to play. No call waits for the device or for a source, and any thread
 * may make them. */
#pragma once

#include <glib.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Sources always work at this rate, in stereo, whatever the device does. */
#define RS_MIXER_RATE 48000
#define RS_MIXER_CHANNELS 2

typedef struct RsMixer RsMixer;

/* Fills `count` (always RS_BLOCK_FRAMES) interleaved frames, which start as silence, on the feeder
 * thread. `position` is that of the first, on the clock of rs_mixer_get_position(). False means
 * these are the last. */
typedef bool (*RsSourceFunc)(float *frames, size_t count, gint64 position, void *user_data);

/* Called on the main context of the thread that made the mixer. If `stopped`, the device would not
 * open or was lost, and every source that needs it was removed; adding one tries again. Otherwise
 * sound goes on, through the default device. */
typedef void (*RsMixerProblemFunc)(const GError *error, bool stopped, void *user_data);

RsMixer *rs_mixer_new(RsMixerProblemFunc func, void *user_data);

/* Destroys the sources that remain. Call it on the thread that made the mixer. */
void rs_mixer_free(RsMixer *self);

/* NULL or "" is the default device. What is playing moves over. */
void rs_mixer_set_device(RsMixer *self, const char *device);

/* Returns an id, never 0. However the source ends, `destroy` is then called on the feeder thread:
 * `user_data` must last until that, even after rs_mixer_remove(). */
guint rs_mixer_add(RsMixer *self, RsSourceFunc func, void *user_data, GDestroyNotify destroy);

/* The same for a source that needs no device while `muted` is set, and so goes on without one. The
 * flag must last as long as `user_data`. */
guint rs_mixer_add_with_mute(RsMixer *self, RsSourceFunc func, void *user_data,
                             GDestroyNotify destroy, const atomic_bool *muted);

/* Plays a copy of mono samples at RS_MIXER_RATE once. Returns the source's id. */
guint rs_mixer_play(RsMixer *self, const float *samples, size_t count);

/* Fades the source out over a few milliseconds. Does nothing if it has ended, or for 0. */
void rs_mixer_remove(RsMixer *self, guint id);

/* The frame that is being heard now. It moves smoothly and never back. */
gint64 rs_mixer_get_position(RsMixer *self);

/* When a frame near the present is heard, in seconds of g_get_monotonic_time(). */
double rs_mixer_get_time_of(RsMixer *self, gint64 position);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsMixer, rs_mixer_free)
