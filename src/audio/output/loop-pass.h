/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Renders one pass of a loop, as one channel at the mixer's rate, so that its end runs into its own
 * start with no click or gap. It begins the loop's lead before the span. It touches the disk. */
#pragma once

#include "music/loop/loop.h"

typedef struct RsLoopPass RsLoopPass;

/* `loop` was made of the same source, span and speed. */
RsLoopPass *rs_loop_pass_new(const RsTake *source, RsSpan span, double speed, const RsLoop *loop,
                             GError **error);
void rs_loop_pass_free(RsLoopPass *self);

/* Returns how many samples it gave: 0 at the end. */
size_t rs_loop_pass_render(RsLoopPass *self, float *samples, size_t count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLoopPass, rs_loop_pass_free)
