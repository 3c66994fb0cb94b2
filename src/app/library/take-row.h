/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A take in the sidebar: its name, star, key, tempo, date and length, and a sketch of its notes. */
#pragma once

#include "app/model/take-item.h"

#include <gtk/gtk.h>

#define RS_TYPE_TAKE_ROW (rs_take_row_get_type())
G_DECLARE_FINAL_TYPE(RsTakeRow, rs_take_row, RS, TAKE_ROW, GtkBox)

/* NULL while the row is not in use. */
void rs_take_row_set_item(RsTakeRow *self, RsTakeItem *item);
RsTakeItem *rs_take_row_get_item(RsTakeRow *self);
