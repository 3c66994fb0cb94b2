/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The staff of a chord chart: a rhythm slash for each strike, whatever its notes. */
#pragma once

#include "notation/engrave/system.h"

RsExtent rs_chart_extent(const RsScore *score, const RsScoreEvent *event);

/* Draws with the top line at y = 0. */
void rs_chart_draw(RsSystem *system);
