/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns written notes into played ones: swing, ties, slurs, slides and let ring. */
#pragma once

#include "formats/sheet/sheet.h"

/* Delays the off-beats of one bar's notes, except in beats that are divided otherwise. `value` is 8
 * or 16, and `bar_end` the place of the next bar line. */
void rs_sheet_notes_swing(RsSheetNote *notes, guint count, int value, double bar_end);

/* Appends RsNotes to `played`. The RsSheetNotes in `written` are in order, and their places count
 * from the start of the piece, as the tempo map's ticks do. */
void rs_sheet_notes_perform(const GArray *written, const GArray *tempo_map, GArray *played);
