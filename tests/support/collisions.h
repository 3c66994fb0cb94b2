/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds ink that is where it should not be on an engraved row. */
#pragma once

#include "notation/engrave/layout.h"

/* Counts the pairs of marks that overprint, and the marks that leave their row or the page. Each is
 * described through g_message(). Ties, slurs and arrows may cross notes, but not words. */
int rs_count_collisions(const RsRow *row, double page_width);
