/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Divides a take into ideas, and finds the beats of each. */
#pragma once

#include "dsp/signal.h"
#include "music/take.h"

/* Finds the ideas and their beats, but not their keys. Bounds and beats that the user set stay, and
 * so do a metronome's beats. See rs_take_adopt_ideas() for what new ideas inherit. */
void rs_ideas_find(RsTake *take);

/* The same for a recording. Where a drummer keeps time, that is one idea with the drums' beats.
 * `threads` is as in RsJob, and does not change the result. */
void rs_ideas_hear(RsTake *take, const RsSignal *signal, int threads);

/* Finds again the beats and key of an idea, where the user has not set them: after a split or a
 * join. */
void rs_ideas_refresh(RsTake *take, guint idea_index);

/* Starts new ideas at the times (double), which rise and lie in one idea. Each goes on with its
 * beats, key and feel. */
void rs_ideas_divide(RsTake *take, const GArray *starts);

/* For a take that is being recorded: call it twice a second or so while notes come. It starts new
 * ideas, and follows the beats and key of the last. That one is free, with the source
 * RS_BEATS_DEFAULT, until its tempo is known. From then on only its last beats move, unless the
 * tempo turns out to be wrong. Earlier ideas never change, nor do beats from a metronome or the
 * user. */
void rs_ideas_follow(RsTake *take);
