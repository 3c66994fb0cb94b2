/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Words and signs outside the staves. Each is set clear of all that was drawn before it. */
#pragma once

#include "notation/engrave/system.h"

/* A chord's name starts this far to the left of the middle of its event. */
#define RS_CHORD_NAME_INSET 0.7

void rs_markings_draw_vibrato(RsSystem *system);
void rs_markings_draw_ottava(RsSystem *system);
void rs_markings_draw_let_ring(RsSystem *system, RsSide side);

/* What stands over the whole system: the bar number, chord names and tempo. */
void rs_markings_draw_headline(RsSystem *system);
