/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Decides where the lines of music end. Each section starts a new one. */
#pragma once

#include "notation/engrave/spacing.h"

/* The event (an int) after the last of each line. `bars` holds the RsBarSpacing of every bar. */
GArray *rs_line_breaks_find(const RsEngraver *engraver, const GPtrArray *bars);
