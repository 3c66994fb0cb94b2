/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Words and signs outside the staves. Each is set clear of all that was drawn before it. */
#pragma once

#include "notation/engrave/system.h"

void rs_markings_draw_vibrato(RsSystem *system);
void rs_markings_draw_ottava(RsSystem *system);
void rs_markings_draw_palm_mute(RsSystem *system, RsSide side);
void rs_markings_draw_let_ring(RsSystem *system, RsSide side);
