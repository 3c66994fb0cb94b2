/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What stands over a whole system: the bar number, chord names, a backing's passes, tempo marks,
 * and on the first line of an idea its name. Each is set clear of all that was drawn before it. */
#pragma once

#include "notation/engrave/system.h"

/* A chord's name starts this far to the left of the middle of its event. */
#define RS_CHORD_NAME_INSET 0.7

void rs_headline_draw(RsSystem *system);
