/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The user's corrections to a take.
 *
 * Each marks what the user set (RsEdited), and remembers as rejected any heard note that it takes
 * away or alters, so that transcribing again changes none of it. A note left on string 0 is for
 * the fingering to place. Notes are named by id; ids that are not in the take are passed over.
 * A function that returns false has changed nothing. */
#pragma once

#include "music/take.h"

/* No edit makes a note shorter. */
#define RS_SHORTEST_NOTE_SECONDS 0.02

/* The ids of an array of RsNotes, as the functions below take them. Free with g_array_unref(). */
GArray *rs_edit_ids_of(const GArray *notes);

/* Puts a note at a place on the neck, with the pitch that it has there. */
bool rs_edit_place(RsTake *take, guint32 id, int string, int fret);

/* Notes stay on their strings if they can. Fails if one would leave the instrument's range. */
bool rs_edit_transpose(RsTake *take, const GArray *ids, int semitones);

/* Returns the new note's id, or 0 if there is no such place or the take is full. An earlier note
 * that rings on that string is stopped. */
guint32 rs_edit_insert(RsTake *take, double onset_seconds, double offset_seconds, int string,
                       int fret);

void rs_edit_delete(RsTake *take, const GArray *ids);

/* Deletes all the other notes, and the chord names that none of these is played in. */
void rs_edit_trim(RsTake *take, const GArray *ids);

/* Adds copies of RsNotes, the first of them at `seconds`, in place of any that start among them.
 * Returns their ids. Free with g_array_unref(). */
GArray *rs_edit_paste(RsTake *take, const GArray *notes, double seconds);

/* Makes two notes of each, at `seconds` if that is well inside it, or else in the middle. */
bool rs_edit_split(RsTake *take, const GArray *ids, double seconds);

/* Each takes in the next note of its pitch or on its string, if that follows without a break. */
bool rs_edit_join(RsTake *take, const GArray *ids);

/* Moves the starts and ends by so many seconds. Fails if a note would vanish or leave the take. */
bool rs_edit_retime(RsTake *take, const GArray *ids, double onset_change, double offset_change);

/* Lets each ring longer, but not into the next note on its string. Fails if none can. */
bool rs_edit_lengthen(RsTake *take, const GArray *ids, double seconds);

/* How many notes have no string, or are struck along with another note on theirs. */
guint rs_edit_count_unplayable(const RsTake *take);

/* Takes one RsTechnique off the notes if they all have it, or else gives it to them. */
void rs_edit_toggle_technique(RsTake *take, const GArray *ids, RsTechnique technique);

/* Bends the notes by so many cents, or not at all for 0. */
void rs_edit_set_bend(RsTake *take, const GArray *ids, int cents);

/* Marks the notes as right. */
void rs_edit_confirm(RsTake *take, const GArray *ids);

/* Transposes the chord names that lie mostly between the two times. */
void rs_edit_transpose_chords(RsTake *take, double start_seconds, double end_seconds,
                              int semitones);

/* Between the two times, puts RsChordSpans in place of all the names but the user's own. */
void rs_edit_merge_chords(RsTake *take, const GArray *found, double start_seconds,
                          double end_seconds);

/* Takes over what analysis found in a copy of the take, except for what the user has set. */
void rs_edit_merge_analysis(RsTake *take, const RsTake *analysed);
