/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sets the open take's tempo, metre, bar lines and grid. Each change can be undone, and none moves
 * a note. */
#pragma once

#include "app/model/document.h"

#include <gtk/gtk.h>

#define RS_TYPE_RHYTHM_POPOVER (rs_rhythm_popover_get_type())
G_DECLARE_FINAL_TYPE(RsRhythmPopover, rs_rhythm_popover, RS, RHYTHM_POPOVER, GtkPopover)

/* Call once. */
void rs_rhythm_popover_set_document(RsRhythmPopover *self, RsDocument *document);
