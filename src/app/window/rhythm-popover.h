/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The tempo, metre, feel, bar lines and shortest note of the idea under the cursor. */
#pragma once

#include "app/ideas/idea-heading.h"
#include "app/model/workspace.h"

#include <gtk/gtk.h>

#define RS_TYPE_RHYTHM_POPOVER (rs_rhythm_popover_get_type())
G_DECLARE_FINAL_TYPE(RsRhythmPopover, rs_rhythm_popover, RS, RHYTHM_POPOVER, GtkPopover)

/* Call once. */
void rs_rhythm_popover_set_workspace(RsRhythmPopover *self, RsWorkspace *workspace);

/* Call whenever that idea changes. */
void rs_rhythm_popover_show_idea(RsRhythmPopover *self, const RsBeatGrid *grid,
                                 RsIdeaHeading heading);
