/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Edits that take too long for the main loop. Each is worked out on a copy of the take on another
 * thread, and then becomes one step to undo. A take's slow edits are made in the order given, and
 * none undoes a correction that was made while it ran. */
#pragma once

#include "app/model/open-take.h"

/* May change the notes, the ideas and the instrument. It may be run more than once. */
typedef void (*RsSlowEditFunc)(RsTake *take, const void *data);

/* Keeps a copy of `size` bytes of `data`. */
void rs_slow_edit_run(RsOpenTake *take, RsSlowEditFunc func, const void *data, size_t size);

/* Fingers the take again for another tuning, capo or neck. */
void rs_slow_edit_set_instrument(RsOpenTake *take, const RsInstrument *instrument);

bool rs_slow_edits_are_pending(RsOpenTake *take);
