/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The numbers on the lines of a tablature: x for a dead note, and <12> for a harmonic. */
#pragma once

#include "notation/draw/drawing.h"
#include "notation/metrics/engraver.h"

/* A tied note is written again only where the eye needs it. NULL when nothing is written. */
const RsText *rs_note_text(const RsEngraver *engraver, const RsScoreNote *note, bool starts_line);

/* Half the width of the widest fret that is written for an event. */
double rs_frets_half_width(const RsEngraver *engraver, const RsScoreEvent *event, bool starts_line);

/* A fret, centred on a point. In brackets, it is one that is not struck again. */
const RsText *rs_fret_text(RsLettering *lettering, int fret, bool bracketed);
RsMark *rs_fret_draw(RsDrawing *drawing, const RsText *text, RsPoint centre);
