/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Recently Deleted: the takes that can still be restored, or erased for good. */
#pragma once

#include "app/model/workspace.h"

#include <adwaita.h>

#define RS_TYPE_DELETED_WINDOW (rs_deleted_window_get_type())
G_DECLARE_FINAL_TYPE(RsDeletedWindow, rs_deleted_window, RS, DELETED_WINDOW, AdwWindow)

GtkWindow *rs_deleted_window_new(GtkWindow *parent, RsWorkspace *workspace);
