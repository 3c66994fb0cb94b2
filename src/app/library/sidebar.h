/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The list of takes, with its search. Emits "activated" when the user has picked one with a click
 * or Enter, and wants to get on with it. */
#pragma once

#include "app/model/workspace.h"

#include <adwaita.h>

#define RS_TYPE_SIDEBAR (rs_sidebar_get_type())
G_DECLARE_FINAL_TYPE(RsSidebar, rs_sidebar, RS, SIDEBAR, GtkBox)

/* Call once. `take_menu` is offered for the chosen take. */
void rs_sidebar_set_workspace(RsSidebar *self, RsWorkspace *workspace, GMenuModel *take_menu);

void rs_sidebar_start_search(RsSidebar *self);
