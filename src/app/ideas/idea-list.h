/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The overview of a take: a block for each idea, with the one under the cursor selected. Clicking a
 * block activates "win.play-idea". */
#pragma once

#include "app/model/document.h"

#include <adwaita.h>

#define RS_TYPE_IDEA_LIST (rs_idea_list_get_type())
G_DECLARE_FINAL_TYPE(RsIdeaList, rs_idea_list, RS, IDEA_LIST, AdwBin)

/* Call once. */
void rs_idea_list_set_document(RsIdeaList *self, RsDocument *document);
