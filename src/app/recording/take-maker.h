/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns playing into takes: Record and Stop, Play Along, Keep That, and the demo. The application
 * keeps running until a take that was begun is safe. Emits "changed" with its state. */
#pragma once

#include "app/model/workspace.h"
#include "app/recording/studio.h"

typedef enum {
  RS_MAKER_IDLE,
  RS_MAKER_STARTING, /* its folder is being made, or the input opened */
  RS_MAKER_RECORDING,
  RS_MAKER_STOPPING,
  RS_MAKER_KEEPING,
} RsMakerState;

#define RS_TYPE_TAKE_MAKER (rs_take_maker_get_type())
G_DECLARE_FINAL_TYPE(RsTakeMaker, rs_take_maker, RS, TAKE_MAKER, GObject)

RsTakeMaker *rs_take_maker_new(RsStudio *studio, RsWorkspace *workspace);
RsMakerState rs_take_maker_get_state(RsTakeMaker *self);

/* While the last take is still being closed, the new one waits for that, and counts as starting. */
void rs_take_maker_record(RsTakeMaker *self);

/* These two do nothing unless it is idle. A kept take opens at its newest idea. */
void rs_take_maker_keep(RsTakeMaker *self);
void rs_take_maker_play_demo(RsTakeMaker *self);

/* Loops a span of `source` (transfer full) as the "backing-" settings say, and records over it.
 * Does nothing unless it is idle. */
void rs_take_maker_play_along(RsTakeMaker *self, RsTake *source, RsSpan span);
bool rs_take_maker_is_playing_along(RsTakeMaker *self);

/* The beat of the backing's count-in that was heard last, from 1 in its bar; 0 outside it. */
int rs_take_maker_get_count(RsTakeMaker *self);

/* Ends a recording, or one that is starting. */
void rs_take_maker_stop(RsTakeMaker *self);
