/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the key of each idea. */
#pragma once

#include "music/take.h"

/* Sets an idea's key from its notes and chords, unless the user chose it. */
void rs_key_detect(RsTake *take, guint idea_index);

/* The same while recording: the key changes only for one that is clearly better. */
void rs_key_follow(RsTake *take, guint idea_index);

/* Detects the key of every idea. */
void rs_key_find(RsTake *take);
