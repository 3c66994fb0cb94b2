/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What can be done with an idea. */
#pragma once

#include "app/model/document.h"

#include <gio/gio.h>

/* The idea that the cursor is in. */
guint rs_document_get_current_idea(RsDocument *document);

/* A menu of window actions (transfer full), for while that idea is the current one. */
GMenu *rs_idea_menu_new(guint index);
