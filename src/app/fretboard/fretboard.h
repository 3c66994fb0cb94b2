/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The neck of the take's instrument. It lights the notes that sound, and shows the selected ones
 * with every other place where they can be played. A click moves a note, changes its pitch or adds
 * one to the chord. Other notes that a correction moves are shown for a moment.
 *
 * Properties, which GSettings and .ui files can bind:
 *   "document"     RsDocument
 *   "left-handed"  boolean: the nut on the right
 *   "solfege"      boolean: Dó Ré Mi in place of letters
 *   "show-scale"   boolean: marks the scale of the key under the cursor
 *   "show-chord-tones"  boolean: while a take is recorded or played over a backing, marks the tones
 *                  of its chord, and just before a change those of the next */
#pragma once

#include "transcribe/transcriber.h"

#include <gtk/gtk.h>

#define RS_TYPE_FRETBOARD (rs_fretboard_get_type())
G_DECLARE_FINAL_TYPE(RsFretboard, rs_fretboard, RS, FRETBOARD, GtkWidget)

/* Lights a note that is heard while nothing is recorded. The document's events show by themselves.
 */
void rs_fretboard_show_event(RsFretboard *self, const RsEvent *event);
