/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What stands apart from the music: the title, tuning and capo, and the diagrams of the chords. */
#pragma once

#include "notation/draw/drawing.h"
#include "notation/metrics/engraver.h"

/* The lines under the title, on how the instrument is set up. Free with g_strfreev(). */
char **rs_heading_remarks(const RsEngraver *engraver);

/* The title is drawn only on paper. */
RsDrawing *rs_heading_draw(const RsEngraver *engraver);

int rs_diagrams_per_row(const RsEngraver *engraver);

/* One row of the score's diagrams. */
RsDrawing *rs_diagrams_draw(const RsEngraver *engraver, int first, int end);
