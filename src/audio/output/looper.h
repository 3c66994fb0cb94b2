/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plays a stretch of a take round and round, after a count-in, for one new take to be recorded over
 * it: see rs_engine_record_over(). Any thread may call it. */
#pragma once

#include "audio/output/mixer.h"
#include "music/loop/loop.h"

typedef struct RsLooper RsLooper;

typedef struct {
  RsSpan span;   /* of the source: see rs_take_whole_bars() */
  double speed;  /* RS_LOOP_SLOWEST_SPEED to RS_LOOP_FASTEST_SPEED */
  double volume; /* 0 to 1 */
  int count_in_bars;
} RsLooperOptions;

/* Opens the source's recording, so it may block for a moment. It fails if that cannot be read, or
 * if the span is too short or has nothing to play. A source without a recording is synthesised, and
 * one with a backing is played with that. The mixer must outlast the engine that is given it. */
RsLooper *rs_looper_new(RsMixer *mixer, const RsTake *source, const RsLooperOptions *options,
                        GError **error);
RsLooper *rs_looper_ref(RsLooper *self);
void rs_looper_unref(RsLooper *self);

/* For rs_loop_prepare_take(). (transfer none) */
RsLoop *rs_looper_get_loop(RsLooper *self);

/* Takes effect at once. */
void rs_looper_set_volume(RsLooper *self, double volume);

/* The beats of the count-in that are left, with the one that was heard last; 0 outside it. */
int rs_looper_get_count_in(RsLooper *self);

/* The rest is for the engine. */

/* Starts playing, once, and writes the first pass to the backing's WAV as it goes. Blocks on the
 * disk. */
bool rs_looper_start(RsLooper *self, const RsBacking *backing, GError **error);

/* Fades out, and waits until the WAV is closed. */
void rs_looper_stop(RsLooper *self);

/* The backing's time that is heard at a time of rs_clock_now(). False until that is known. */
bool rs_looper_locate(RsLooper *self, double time, double *backing_seconds);

/* Whether it has stopped by itself. `error` is set unless the mixer has told of its lost output. */
bool rs_looper_has_failed(RsLooper *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLooper, rs_looper_unref)
