/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What starts a line: clef, key signature and, on the first, the time signature. */
#pragma once

#include "notation/engrave/system.h"

double rs_signatures_width(const RsEngraver *engraver, bool with_meter);

void rs_signatures_draw_on_staff(RsSystem *system);
void rs_signatures_draw_on_tablature(RsSystem *system);

/* In the figures of a time signature, which are two spaces tall. */
void rs_signatures_draw_number(RsDrawing *drawing, int number, double middle, double baseline);
