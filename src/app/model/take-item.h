/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One take of the library, as an item of a list. Emits "changed" when its entry is replaced. */
#pragma once

#include "library/library.h"

#define RS_TYPE_TAKE_ITEM (rs_take_item_get_type())
G_DECLARE_FINAL_TYPE(RsTakeItem, rs_take_item, RS, TAKE_ITEM, GObject)

/* `entry` is (transfer full) for both. */
RsTakeItem *rs_take_item_new(RsEntry *entry);
void rs_take_item_set_entry(RsTakeItem *self, RsEntry *entry);

const RsEntry *rs_take_item_get_entry(RsTakeItem *self);
