/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The transport: play and pause, the time, loop, speed, and whether the recording, the notes or
 * both are heard. It plays the document, moves its cursor and sounds its auditions, and it takes
 * its keys anywhere in its window but in text. Beside that it names the selection, and has buttons
 * for a backing's level, Play Along, the next doubtful note and the editor's menu. Fits any width
 * from 360 pixels.
 *
 * The window gets its "playback." actions: see app/transport/playback-control.h.
 *
 * Properties: "document" (RsDocument, which receives failures as notices) and "editor" (RsEditor).
 */
#pragma once

#include "audio/output/mixer.h"

#include <gtk/gtk.h>

#define RS_TYPE_PLAYBACK_BAR (rs_playback_bar_get_type())
G_DECLARE_FINAL_TYPE(RsPlaybackBar, rs_playback_bar, RS, PLAYBACK_BAR, GtkWidget)

/* Where it plays. The mixer must outlast the bar, or be replaced by NULL before it is freed. */
void rs_playback_bar_set_mixer(RsPlaybackBar *self, RsMixer *mixer);
