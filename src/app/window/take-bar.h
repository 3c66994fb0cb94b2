/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shows and changes the idea under the cursor, its rhythm and key, and the take's tuning. With no
 * take it has just the tuning, which is then that of the next. While recording it has Mark. */
#pragma once

#include "app/model/workspace.h"

#include <adwaita.h>

#define RS_TYPE_TAKE_BAR (rs_take_bar_get_type())
G_DECLARE_FINAL_TYPE(RsTakeBar, rs_take_bar, RS, TAKE_BAR, GtkBox)

/* Call once. */
void rs_take_bar_set_workspace(RsTakeBar *self, RsWorkspace *workspace);

/* Shows an icon in place of the idea's name. */
void rs_take_bar_set_narrow(RsTakeBar *self, bool narrow);

/* Heads the tuning menu with an item for "win.use-found-tuning", or with none for NULL. */
void rs_take_bar_offer_tuning(RsTakeBar *self, const char *label);
