/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The engraved take, live: tablature, score or both, wrapped to the widget's width. It scrolls
 * vertically (put it in a GtkScrolledWindow), follows the recording and the playback cursor, shows
 * and sets the document's selection, and lets the user correct a chord's name.
 *
 * Properties, which GSettings and .ui files can bind:
 *   "document"       RsDocument
 *   "show-score"     boolean
 *   "show-tablature" boolean; the tablature is also shown when neither is set
 *   "chord-chart"    boolean: chord names, diagrams and rhythm slashes in place of those two
 *   "zoom"           double, RS_SCORE_VIEW_MIN_ZOOM to RS_SCORE_VIEW_MAX_ZOOM; also Ctrl+scroll
 *   "solfege"        boolean: Dó Ré Mi in place of letters
 *   "chord-degrees"  boolean: chords as degrees of the key
 *
 * It takes the keyboard focus but handles no keys: add the editor's controller to it. */
#pragma once

#include <gtk/gtk.h>

#define RS_SCORE_VIEW_MIN_ZOOM 0.5
#define RS_SCORE_VIEW_MAX_ZOOM 3.0

#define RS_TYPE_SCORE_VIEW (rs_score_view_get_type())
G_DECLARE_FINAL_TYPE(RsScoreView, rs_score_view, RS, SCORE_VIEW, GtkWidget)

/* Larger for positive steps, smaller for negative ones. */
void rs_score_view_zoom_by(RsScoreView *self, int steps);

/* Opens the popover that corrects the name of the chord at the selection, or else at the cursor. */
void rs_score_view_edit_chord(RsScoreView *self);
