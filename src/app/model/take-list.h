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

/* Adds or updates the item of `entry` (transfer full), and returns it (transfer none). */
RsTakeItem *rs_take_list_put(RsTakeList *self, RsEntry *entry);

/* For a take that is being deleted. Returns the item that takes its place (transfer none), or NULL.
 * The library is not read again until rs_take_list_end_removal(). */
RsTakeItem *rs_take_list_begin_removal(RsTakeList *self, RsTakeItem *item);
void rs_take_list_end_removal(RsTakeList *self);

/* (transfer none) NULL when the folder is not listed. */
RsTakeItem *rs_take_list_find(RsTakeList *self, const char *folder);
