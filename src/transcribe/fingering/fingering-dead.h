/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds strings for dead notes, which take no part in the search. Private to fingering. */
#pragma once

#include "music/take.h"
#include "transcribe/fingering/fingering-steps.h"

/* Keeps the step of the note at `index` off the strings of dead notes that are struck with it. */
void rs_dead_notes_reserve(const RsTake *take, guint index, RsStep *step);

/* Places the dead notes from `first` to before `end`, once the others have their strings. Each goes
 * where the stroke before had its pitch, or else stays where it can. One that the user placed
 * always stays if it can, and with `keep` they all do. */
void rs_dead_notes_place(RsTake *take, guint first, guint end, bool keep);
