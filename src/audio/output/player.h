/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plays takes and single notes through the mixer. Call it from one thread; no call waits. */
#pragma once

#include "audio/output/mixer.h"
#include "audio/output/playback.h"

typedef struct RsPlayer RsPlayer;

/* The mixer must outlast the player. */
RsPlayer *rs_player_new(RsMixer *mixer);
void rs_player_free(RsPlayer *self);

/* Plays a copy of the take from that time, in place of whatever was playing. */
void rs_player_play(RsPlayer *self, const RsTake *take, const RsPlaybackOptions *options,
                    double seconds);

/* Goes on from just where it is, with other notes or options. Does nothing unless playing. */
void rs_player_update(RsPlayer *self, const RsTake *take, const RsPlaybackOptions *options);

void rs_player_stop(RsPlayer *self);

/* Gives the time in the take that is being heard. False once it has ended or the device is lost. */
bool rs_player_get_seconds(RsPlayer *self, double *seconds);

/* Why the recording or its backing is not heard, once; or NULL. Free with g_error_free(). */
GError *rs_player_take_warning(RsPlayer *self);

/* Sounds some RsNotes now and briefly, in place of the last ones. `reference_hz` is A4. */
void rs_player_audition(RsPlayer *self, const GArray *notes, double reference_hz);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsPlayer, rs_player_free)
