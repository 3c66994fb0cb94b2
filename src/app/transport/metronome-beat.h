/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The visible beat: a lamp for each beat of the bar, lit as its click is heard. The full size adds
 * the count, and a ball that lands on each lamp, so that the next beat can be seen coming. It draws
 * nothing new while the metronome is stopped.
 *
 * Property: "running" (boolean). */
#pragma once

#include "audio/output/metronome.h"

#include <gtk/gtk.h>

#define RS_TYPE_METRONOME_BEAT (rs_metronome_beat_get_type())
G_DECLARE_FINAL_TYPE(RsMetronomeBeat, rs_metronome_beat, RS, METRONOME_BEAT, GtkWidget)

GtkWidget *rs_metronome_beat_new(RsMetronome *metronome, bool small);
