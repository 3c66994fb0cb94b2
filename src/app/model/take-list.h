/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The library as a GListModel of RsTakeItems, newest first. A take keeps its item for as long as
 * it is listed.
 *
 * Signals:
 *   "listed"                  the library has been read
 *   "problem" (const char *)  it could not be */
#pragma once

#include "app/model/take-item.h"

#define RS_TYPE_TAKE_LIST (rs_take_list_get_type())
G_DECLARE_FINAL_TYPE(RsTakeList, rs_take_list, RS, TAKE_LIST, GObject)

/* Empty until it is refreshed. */
RsTakeList *rs_take_list_new(const char *library);
const char *rs_take_list_get_library(RsTakeList *self);

/* Reads the library off the main loop, to find what other programs have done to it. */
void rs_take_list_refresh(RsTakeList *self);

/* Takes the entry, and adds or updates its item. The list keeps the item. */
RsTakeItem *rs_take_list_put(RsTakeList *self, RsEntry *entry);

/* Returns the item that takes its place in the list, or NULL. The list keeps that. */
RsTakeItem *rs_take_list_remove(RsTakeList *self, RsTakeItem *item);

/* NULL when the folder is not listed. The list keeps the item. */
RsTakeItem *rs_take_list_find(RsTakeList *self, const char *folder);
