/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What joins notes on the staff: ties, slurs, slides, and the pointed slurs of bends, which lead to
 * a small head at the pitch that is reached. */
#pragma once

#include "notation/engrave/heads.h"
#include "notation/engrave/stems.h"

/* What they need beside the event's own ink. */
RsExtent rs_staff_curves_room(const RsScore *score, const RsScoreEvent *event);

/* `heads` and `stems` have one for each event of the system. */
void rs_staff_curves_draw(RsSystem *system, const RsHeads *heads, const RsStem *stems);
