/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Changes to how a take divides into ideas. None touches a note, and one that returns false has
 * changed nothing. To change one idea, set its fields or see beat-edits.h. */
#pragma once

#include "music/take.h"

/* Starts a new idea with the notes struck from a time on, which go on with the same beats and key.
 * Fails unless both parts have notes. */
bool rs_take_can_split_idea(const RsTake *self, double seconds);
bool rs_take_split_idea(RsTake *self, double seconds);

/* Joins an idea and the next. The notes of both keep their bars. Fails for the last idea. */
bool rs_take_join_ideas(RsTake *self, guint index);

/* Stars the idea that was last played before a time, also if analysis later finds other bounds for
 * it. Fails when nothing has been played. */
bool rs_take_mark(RsTake *self, double seconds);

/* Where an idea that begins with a note starts: a little before it, and after the note before. */
double rs_take_boundary_before(const RsTake *self, guint note_index);

/* Takes over the ideas that analysis found in a copy of the take. Bounds, beats and keys that the
 * user set stay. Names, stars and the other choices pass to the ideas that take their place. */
void rs_take_adopt_ideas(RsTake *self, const RsTake *analysed);
