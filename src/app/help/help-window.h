/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The manual, read from the pages that are installed with the program. It needs no browser and no
 * network. */
#pragma once

#include <adwaita.h>

#define RS_TYPE_HELP_WINDOW (rs_help_window_get_type())
G_DECLARE_FINAL_TYPE(RsHelpWindow, rs_help_window, RS, HELP_WINDOW, AdwWindow)

/* Opens at the manual's contents. */
GtkWindow *rs_help_window_new(void);
