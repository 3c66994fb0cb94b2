/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Chords and riffs that come back. Private to fingering. */
#pragma once

#include "transcribe/fingering/fingering-network.h"

/* Shares what the sound and the network say of each step's place with the steps of the same pitch
 * in the same surroundings, so that many poor measurements make a good one and repeats agree. */
void rs_repeats_pool(RsStep *steps, RsFingeringReading *readings, guint count);
