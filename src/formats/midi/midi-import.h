/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Reads a standard MIDI file as a take. */
#pragma once

#include "music/take.h"

/* Gives the notes of every track but the drums, with their bends, on no string yet. A file that
 * states its tempo also gives the grid, whose source is then RS_BEATS_USER. */
RsTake *rs_midi_read(GBytes *bytes, GError **error);
