/* The spectrum on a note axis, and beside it the strength of each of the twelve pitch classes, so
 * that people can see why a note or chord was named. It shows the take under the cursor, reading
 * its audio off the main loop, or else the live input. It works only while it is mapped.
 *
 * Properties: "document" (RsDocument) and "solfege" (boolean). */
#pragma once

#include <gtk/gtk.h>

#define RS_TYPE_SPECTRUM_VIEW (rs_spectrum_view_get_type())
G_DECLARE_FINAL_TYPE(RsSpectrumView, rs_spectrum_view, RS, SPECTRUM_VIEW, GtkWidget)

/* Copies the newest `count` samples of the input, at RS_SIGNAL_RATE, without waiting. Returns
 * false when the input is closed. */
typedef gboolean (*RsRecentSamplesFunc)(gpointer source, float *samples, size_t count);

/* Where live sound comes from; NULL for nowhere. It is shown while recording, and whenever the
 * take is neither playing nor has anything selected and the input is not silent. */
void rs_spectrum_view_set_input(RsSpectrumView *self, RsRecentSamplesFunc func, gpointer source);
