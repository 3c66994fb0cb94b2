/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The name of the chord that is sounding, or that is under the cursor, to stand by the fretboard.
 * Clicking it lists the next most likely readings; in a finished take one of those, or any typed
 * name, corrects the chord.
 *
 * Properties: "document" (RsDocument), "solfege" (boolean) and "degrees" (boolean: name chords as
 * degrees of the key). */
#pragma once

#include "transcribe/transcriber.h"

#include <gtk/gtk.h>

#define RS_TYPE_CHORD_DISPLAY (rs_chord_display_get_type())
G_DECLARE_FINAL_TYPE(RsChordDisplay, rs_chord_display, RS, CHORD_DISPLAY, GtkWidget)

/* Shows a chord that is heard while nothing is recorded, and ignores other events. The document's
 * events show by themselves. */
void rs_chord_display_show_event(RsChordDisplay *self, const RsEvent *event);
