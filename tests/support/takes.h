/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Takes for tests of what stores or copies them. */
#pragma once

#include "music/take.h"

/* A take in which every stored field is in use. */
RsTake *rs_random_take(GRand *random, int note_count);

/* Compares all that is stored. */
void rs_assert_same_take(const RsTake *a, const RsTake *b);
