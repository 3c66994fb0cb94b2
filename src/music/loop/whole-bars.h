/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chooses the stretch of a take to loop: whole bars, wherever it has a steady pulse. */
#pragma once

#include "music/take.h"

/* For a selection: the bars in which its notes are struck, less a pickup, and those that it mostly
 * covers. */
RsSpan rs_take_whole_bars(const RsTake *take, RsSpan span);

/* For an idea: the same, less a closing note that follows a multiple of four bars. */
RsSpan rs_take_idea_bars(const RsTake *take, guint index);

/* For all of a take. A recording that is already cut to whole bars is used from end to end. */
RsSpan rs_take_all_bars(const RsTake *take);
