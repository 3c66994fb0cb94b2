/* The transport: play and pause, the time, loop, speed, and whether the recording, the notes or
 * both are heard. It plays the document, moves its cursor and sounds its auditions, and it takes
 * Space anywhere in its window but in text. Beside that it names the selection, and has buttons for
 * the next doubtful note and the editor's menu. Fits any width from 360 pixels.
 *
 * Properties, which GSettings and .ui files can bind:
 *   "document"       RsDocument, which also receives failures as notices
 *   "editor"         RsEditor
 *   "output-device"  string: its name, or empty for the default */
#pragma once

#include <gtk/gtk.h>

#define RS_TYPE_PLAYBACK_BAR (rs_playback_bar_get_type())
G_DECLARE_FINAL_TYPE(RsPlaybackBar, rs_playback_bar, RS, PLAYBACK_BAR, GtkWidget)
