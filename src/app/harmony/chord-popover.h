/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Asks for the name of a chord, and puts it in the take as one edit. */
#pragma once

#include "app/model/document.h"

#include <gtk/gtk.h>

#define RS_TYPE_CHORD_POPOVER (rs_chord_popover_get_type())
G_DECLARE_FINAL_TYPE(RsChordPopover, rs_chord_popover, RS, CHORD_POPOVER, GtkPopover)

GtkWidget *rs_chord_popover_new(RsDocument *document);

/* Offers the span's chord for correction. The new name holds for just the span's time. */
void rs_chord_popover_open(RsChordPopover *self, RsChordSpan span);
