/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Keeps a take's chord names true of its notes as the user corrects them. */
#pragma once

#include "music/take.h"

/* Renames only where the notes now spell another chord than they did `before`. Elsewhere the names
 * stand, since they were found with the sound as well. So do those that the user gave. */
void rs_chords_follow(RsTake *take, const RsTake *before);
