/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The sound of a take played from some place in one way, as stereo frames at the mixer's rate. */
#pragma once

#include "music/take.h"

#define RS_SLOWEST_SPEED 0.25
#define RS_FASTEST_SPEED 1.5

typedef enum {
  RS_SOUND_RECORDING,
  RS_SOUND_NOTES,
  RS_SOUND_BOTH, /* the recording on the left, the notes on the right */
} RsSound;

typedef struct {
  RsSound sound;
  double speed;
  double loop_start_seconds; /* there is no loop unless it ends after it starts */
  double loop_end_seconds;
} RsPlaybackOptions;

typedef struct RsPlayback RsPlayback;

/* Where the take has got to, so many frames after starting at `seconds`. A start outside the loop
 * is taken to be the loop's own. */
double rs_playback_seconds_after(const RsPlaybackOptions *options, double seconds, gint64 frames);

/* Opens the recording, so it may block. If there is none the notes are played in its place, and if
 * it cannot be read `warning` also says so. A quiet recording is brought up to the notes' level.
 * A backing is played with either, at its own level; `warning` tells if it cannot be. */
RsPlayback *rs_playback_new(const RsTake *take, const RsPlaybackOptions *options, double seconds,
                            GError **warning);
void rs_playback_free(RsPlayback *self);

/* Overwrites `frames`. Returns false once the take has ended and died away. */
bool rs_playback_render(RsPlayback *self, float *frames, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsPlayback, rs_playback_free)
