/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The clef and key signature that start a line, and time signatures wherever the metre is new. */
#pragma once

#include "notation/engrave/system.h"

/* Of the clef and key signature. */
double rs_signatures_width(const RsEngraver *engraver, RsKey key);
double rs_signatures_meter_width(RsMeter meter);

void rs_signatures_draw_on_staff(RsSystem *system);
void rs_signatures_draw_on_tablature(RsSystem *system);
void rs_signatures_draw_on_chart(RsSystem *system);

/* In the figures of a time signature, which are two spaces tall. */
void rs_signatures_draw_number(RsDrawing *drawing, int number, double middle, double baseline);
