/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Sets up Play Along: the part to loop, and the "backing-" settings. Its Start button activates
 * "win.play-along-with".
 *
 * Property: "document" (RsDocument). */
#pragma once

#include <gtk/gtk.h>

#define RS_TYPE_ALONG_POPOVER (rs_along_popover_get_type())
G_DECLARE_FINAL_TYPE(RsAlongPopover, rs_along_popover, RS, ALONG_POPOVER, GtkPopover)
