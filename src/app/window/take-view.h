/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The views of the open take, with its editor and playback: score, ideas, waveform, spectrum, chord
 * and fretboard. The last three also show what is heard while nothing is recorded.
 *
 * Three properties take widgets: "placeholder" stands in for the score while there is no take,
 * "banners" goes above either, and "overlay" floats over it. "ideas-shown" is a boolean. */
#pragma once

#include "app/model/workspace.h"
#include "app/recording/studio.h"

#include <adwaita.h>

#define RS_TYPE_TAKE_VIEW (rs_take_view_get_type())
G_DECLARE_FINAL_TYPE(RsTakeView, rs_take_view, RS, TAKE_VIEW, GtkBox)

/* Call once, when it is in its window. */
void rs_take_view_set_up(RsTakeView *self, RsWorkspace *workspace, RsStudio *studio);

/* Puts the chord's name over the fretboard, not beside it, and the ideas over the page. */
void rs_take_view_set_narrow(RsTakeView *self, bool narrow);

/* Hides everything but the page. */
void rs_take_view_set_page_alone(RsTakeView *self, bool alone);

/* Starts playback from the cursor, unless it is running. */
void rs_take_view_play(RsTakeView *self);

void rs_take_view_zoom_by(RsTakeView *self, int steps);
void rs_take_view_focus_score(RsTakeView *self);

/* `toast` is (transfer full). */
void rs_take_view_add_toast(RsTakeView *self, AdwToast *toast);
