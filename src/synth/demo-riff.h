/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The piece that the demo plays: single notes, a bend and a few chords, in standard tuning. */
#pragma once

#include "music/take.h"

/* Notes with their strings, the beats, the key and the duration. Play it with an RsSynth. */
RsTake *rs_demo_riff_new(void);
