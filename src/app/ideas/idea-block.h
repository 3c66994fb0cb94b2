/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One idea in the overview: its name, star, length, tempo and key, and the outline of its notes. */
#pragma once

#include "app/model/document.h"

#include <gtk/gtk.h>

#define RS_TYPE_IDEA_BLOCK (rs_idea_block_get_type())
G_DECLARE_FINAL_TYPE(RsIdeaBlock, rs_idea_block, RS, IDEA_BLOCK, GtkListBoxRow)

RsIdeaBlock *rs_idea_block_new(RsDocument *document, guint index);

/* Call when the take has changed. Only what differs is drawn again. */
void rs_idea_block_update(RsIdeaBlock *self);
