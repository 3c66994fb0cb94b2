/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Corrections to the document's selection. Each is one step to undo, fingers the notes around it
 * again to suit, and sounds. One that cannot be made changes nothing, and a notice says why. */
#pragma once

#include "app/model/document.h"

/* Puts one note at a place on the neck, and selects it. */
void rs_correct_place(RsDocument *document, guint32 id, int string, int fret);

/* Sets that string in the chord or rest at the caret, adding a note if it has none. */
void rs_correct_set_string(RsDocument *document, int string, int fret);

/* What a typed number does: the fret at the caret, or where a chord or range is to be played. */
void rs_correct_fret(RsDocument *document, int fret);

void rs_correct_near_fret(RsDocument *document, int fret);

/* The same pitch on the next string that has it: towards string 1 for a negative `direction`. */
void rs_correct_change_string(RsDocument *document, int direction);

void rs_correct_transpose(RsDocument *document, int semitones);

/* By a step of the grid: later or longer for a positive `direction`. */
void rs_correct_move(RsDocument *document, int direction);
void rs_correct_length(RsDocument *document, int direction);

/* By so many seconds at either end. */
void rs_correct_retime(RsDocument *document, double onset_change, double offset_change);

/* A new note: at an empty caret, or at the cursor, or else a step after the selected note. */
void rs_correct_insert(RsDocument *document);

void rs_correct_delete(RsDocument *document);
void rs_correct_trim(RsDocument *document);
void rs_correct_split(RsDocument *document);
void rs_correct_join(RsDocument *document);
void rs_correct_confirm(RsDocument *document);
void rs_correct_technique(RsDocument *document, int technique);

/* From a quarter tone up to a tone and a half, and round again. */
void rs_correct_bend_height(RsDocument *document);

/* The selected RsNotes, timed in beats so that they suit any tempo. Free with g_array_unref(). */
GArray *rs_correct_copy(RsDocument *document);
void rs_correct_paste(RsDocument *document, const GArray *copied);
