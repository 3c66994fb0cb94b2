/* Plays the document: keeps the player in step with its notes, cursor and loop, and sounds its
 * auditions.
 *
 * Actions, in the group that it gives a widget as "playback": "toggle", "loop" (boolean state),
 * "sound" (state "recording", "notes" or "both"), "next-sound", "slower" and "faster".
 * Property: "speed", in per cent. */
#pragma once

#include "app/document.h"
#include "audio/mixer.h"

#include <gtk/gtk.h>

#define RS_TYPE_PLAYBACK_CONTROL (rs_playback_control_get_type())
G_DECLARE_FINAL_TYPE(RsPlaybackControl, rs_playback_control, RS, PLAYBACK_CONTROL, GObject)

/* Both the widget and the mixer must outlast it. */
RsPlaybackControl *rs_playback_control_new(GtkWidget *widget, RsDocument *document, RsMixer *mixer);
