/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The tablature of a system. Without a staff above it, it carries the rhythm too. A note that the
 * instrument cannot play is written by name, in square brackets, under the lowest string. */
#pragma once

#include "notation/engrave/system.h"

static inline double rs_string_y(int string) {
  return (string - 1) * RS_STRING_GAP;
}

/* With the room that its slides, slurs and bends need. */
RsExtent rs_tablature_extent(const RsEngraver *engraver, const RsScoreEvent *event);

/* Draws with the top line at y = 0. */
void rs_tablature_draw(RsSystem *system);

/* Half the width of the widest fret that is written for an event. */
double rs_tablature_half_width(const RsEngraver *engraver, const RsScoreEvent *event,
                               bool starts_line);

/* A fret, centred on a point. In brackets, it is one that is not struck again. */
const RsText *rs_fret_text(RsLettering *lettering, int fret, bool bracketed);
RsMark *rs_fret_draw(RsDrawing *drawing, const RsText *text, RsPoint centre);
