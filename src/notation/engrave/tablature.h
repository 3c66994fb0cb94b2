/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The tablature of a system. Without a staff above it, it carries the rhythm too. A note that the
 * instrument cannot play is written by name, in square brackets, under the lowest string. */
#pragma once

#include "notation/engrave/system.h"

/* With the room that its slides, slurs and bends need. */
RsExtent rs_tablature_extent(const RsEngraver *engraver, const RsScoreEvent *event);

/* Draws with the top line at y = 0. */
void rs_tablature_draw(RsSystem *system);
