/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the key of a take. */
#pragma once

#include "music/take.h"

/* Sets the take's key from its notes and chords, unless the user chose it. */
void rs_key_find(RsTake *take);
