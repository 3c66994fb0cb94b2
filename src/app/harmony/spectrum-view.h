/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The spectrum on a note axis, and beside it the strength of each of the twelve pitch classes, so
 * that people can see why a note or chord was named. It shows the take under the cursor, reading
 * its audio off the main loop, or else the live input. It works only while it is mapped.
 *
 * Properties: "document" (RsDocument) and "solfege" (boolean). */
#pragma once

#include "audio/input/engine.h"

#include <gtk/gtk.h>

#define RS_TYPE_SPECTRUM_VIEW (rs_spectrum_view_get_type())
G_DECLARE_FINAL_TYPE(RsSpectrumView, rs_spectrum_view, RS, SPECTRUM_VIEW, GtkWidget)

/* Call on each RS_MESSAGE_LEVELS and RS_MESSAGE_STATE. The input is shown while recording, and
 * whenever notes sound in it while the take is not playing. */
void rs_spectrum_view_show_input(RsSpectrumView *self, RsEngine *engine);
