/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The library and the take that is on show. It outlives the window, so that saving and analysing
 * finish after that is closed.
 *
 * Signals:
 *   "changed"                 anything that the getters below tell, but for the progress
 *   "problem" (const char *)  something failed
 *   "deleted" (RsTakeItem *)  a take was, and can be restored */
#pragma once

#include "app/model/library-task.h"
#include "app/model/open-take.h"

#define RS_TYPE_WORKSPACE (rs_workspace_get_type())
G_DECLARE_FINAL_TYPE(RsWorkspace, rs_workspace, RS, WORKSPACE, GObject)

/* Lists the library, then shows the newest take, and finishes it if a crash did not let it be. */
RsWorkspace *rs_workspace_new(const char *library);

RsTakeList *rs_workspace_get_list(RsWorkspace *self);

/* The one document that all views show. It holds an empty take while none is open. */
RsDocument *rs_workspace_get_document(RsWorkspace *self);

/* True until it is known what to show first. */
bool rs_workspace_is_starting(RsWorkspace *self);

/* The chosen item, or NULL. Its take may be still loading, or unreadable. */
RsTakeItem *rs_workspace_get_item(RsWorkspace *self);

/* The take that is in the document, or NULL. */
RsOpenTake *rs_workspace_get_shown(RsWorkspace *self);

/* Whether another running copy is recording or importing it. */
bool rs_workspace_is_made_elsewhere(RsWorkspace *self, RsTakeItem *item);

/* Opens the item's take, and analyses it if that was never finished. Not while recording. */
void rs_workspace_choose(RsWorkspace *self, RsTakeItem *item);

/* Lists a take that was just made, stealing it from `result`, and shows it unless one is being
 * recorded. The workspace keeps what it returns. */
RsOpenTake *rs_workspace_adopt(RsWorkspace *self, RsLibraryResult *result, bool show);

/* Makes and shows a new take of `take` (transfer full), as rs_library_copy() does. */
void rs_workspace_add_copy(RsWorkspace *self, RsTake *take, const RsSpan *spans, guint count);

/* Deletes the chosen take, or any. Not while recording. */
void rs_workspace_delete(RsWorkspace *self);
void rs_workspace_delete_item(RsWorkspace *self, RsTakeItem *item);

/* Brings a deleted take back, and shows it. */
void rs_workspace_restore(RsWorkspace *self, const char *folder);

/* Removes a deleted take from the disk. */
void rs_workspace_erase(RsWorkspace *self, const char *folder);

/* The folder that Undo is to restore: that of the take last deleted, unless the take on show has a
 * later edit to undo. Otherwise NULL. */
const char *rs_workspace_get_deletion_to_undo(RsWorkspace *self);

/* Why some changes cannot be written, and so would be lost by quitting; otherwise NULL. */
const char *rs_workspace_get_save_problem(RsWorkspace *self);

/* Emits "problem". */
void rs_workspace_report(RsWorkspace *self, const char *text);
