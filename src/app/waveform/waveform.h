/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The take's sound with its notes over it. It scrolls while recording; afterwards it reads the
 * take's audio by itself, off the main loop, and zooms from the whole take to a single attack.
 * A click seeks or selects a note, a drag selects a range, and a note's ends can be dragged.
 *
 * Properties: "document" (RsDocument) and "solfege" (boolean). */
#pragma once

#include <gtk/gtk.h>

#define RS_TYPE_WAVEFORM (rs_waveform_get_type())
G_DECLARE_FINAL_TYPE(RsWaveform, rs_waveform, RS, WAVEFORM, GtkWidget)

/* Round the cursor: in for positive steps, out for negative ones. */
void rs_waveform_zoom(RsWaveform *self, int steps);

/* While the document is recording: the lowest and highest sample of the stretch that ends at
 * `seconds` into the take, and began where the last one ended. */
void rs_waveform_add_peak(RsWaveform *self, double seconds, float low, float high);
