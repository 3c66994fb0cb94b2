/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Lays out the beats and bars of a reading, with any odd bars among them.
 *
 * An odd bar shows where the bars after some point are like those before it only when they are
 * shifted. So it is found in riffs and strumming, and not in a line that never repeats. */
#pragma once

#include "transcribe/rhythm/readings.h"

/* Replaces the grid's beats and metres. Bar 0 has the first strike. */
void rs_bar_lines_lay(const RsRhythmModel *model, const RsPlaying *playing,
                      const RsReading *reading, bool with_odd_bars, RsBeatGrid *grid);
