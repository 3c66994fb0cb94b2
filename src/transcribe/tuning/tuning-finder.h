/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Finds the tuning and capo that a take was played with, from its lowest notes, how easily its
 * shapes lie under the hand, and the ring of its idle strings if that was measured. */
#pragma once

#include "music/take.h"

/* Whether another tuning or capo fits much better than the take's own. `found` receives the best
 * one either way. Quick enough for the main loop. */
bool rs_tuning_find(const RsTake *take, RsInstrument *found);

/* The RsInstruments that it chooses from, the take's own first. (transfer full) */
GArray *rs_tuning_list_candidates(const RsInstrument *own);
