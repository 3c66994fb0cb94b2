/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A message across the top of the window, with a button. */
#pragma once

#include <adwaita.h>

#define RS_TYPE_BANNER (rs_banner_get_type())
G_DECLARE_FINAL_TYPE(RsBanner, rs_banner, RS, BANNER, AdwBin)

/* `text` is plain, and NULL hides the banner. `action` may carry a target: "win.staves::both". */
void rs_banner_show(RsBanner *self, const char *text, const char *button_label, const char *action);

/* NULL while hidden. */
const char *rs_banner_get_text(RsBanner *self);
