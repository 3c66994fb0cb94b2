/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Divides a take into ideas, and finds the beats of each. */
#pragma once

#include "music/take.h"

/* Finds again the beats and key of an idea, where the user has not set them: after a split or a
 * join. */
void rs_ideas_refresh(RsTake *take, guint idea_index);

/* For a take that is being recorded: call it twice a second or so while notes come. It starts new
 * ideas, and follows the beats and key of the last. Earlier ideas never change. */
void rs_ideas_follow(RsTake *take);
