/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a click on the neck does, which depends on what is selected. */
#pragma once

#include "app/model/document.h"

/* `adding` (Ctrl or Shift is held) puts the note into the chord, or takes it out. */
void rs_fretboard_click(RsDocument *document, int string, int fret, bool adding);

/* Says what a click would do. Free with g_free(). */
char *rs_fretboard_explain_click(RsDocument *document, int string, int fret, RsNoteNames names);
