/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The five-line staff of a system. */
#pragma once

#include "notation/engrave/system.h"

/* With the room that its ties, slides and bends need. */
RsExtent rs_staff_extent(const RsEngraver *engraver, const RsScoreEvent *event,
                         const RsColumn *column);

/* Draws with the top line at y = 0. */
void rs_staff_draw(RsSystem *system);
