/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Plays the document: keeps the player in step with its notes, cursor and loop, and sounds its
 * auditions.
 *
 * Actions, which it adds to a map for as long as it lasts: "toggle", "loop" (boolean state),
 * "sound" (state "recording", "notes" or "both"), "next-sound", "slower" and "faster".
 * Properties: "speed", in per cent, which is 100 when a take opens; "backing-level", from 0 to 1,
 * which is stored in a take that has a backing. */
#pragma once

#include "app/model/document.h"
#include "audio/output/mixer.h"

#include <gio/gio.h>

#define RS_TYPE_PLAYBACK_CONTROL (rs_playback_control_get_type())
G_DECLARE_FINAL_TYPE(RsPlaybackControl, rs_playback_control, RS, PLAYBACK_CONTROL, GObject)

/* The mixer must outlast it. */
RsPlaybackControl *rs_playback_control_new(GActionMap *actions, RsDocument *document,
                                           RsMixer *mixer);
