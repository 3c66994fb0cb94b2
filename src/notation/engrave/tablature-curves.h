/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Techniques in the tablature, as guitar books draw them: arrows for bends and releases, slanted
 * lines for slides, and slurs marked H and P. */
#pragma once

#include "notation/engrave/system.h"

/* What they need beside the event's frets. */
RsExtent rs_tablature_curves_room(const RsEngraver *engraver, const RsScoreEvent *event);

void rs_tablature_curves_draw(RsSystem *system);
