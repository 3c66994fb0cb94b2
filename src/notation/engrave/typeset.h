/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Makes a line of music: spreads its events over the width, then draws its staves and markings. */
#pragma once

#include "notation/engrave/system.h"

/* The room that the clef and key signature take on a line that starts with this event. */
double rs_typeset_indent(const RsEngraver *engraver, int first_event);

/* `bars` holds the RsBarSpacing of every bar of the score. (transfer full) */
RsSystem *rs_typeset_line(const RsEngraver *engraver, const GPtrArray *bars, int first_event,
                          int end_event);
