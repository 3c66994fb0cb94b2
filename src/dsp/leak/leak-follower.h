/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Follows the leak through a recording, a hop at a time: finds it, learns its path, and keeps the
 * backing aligned through the drift of two clocks, dropouts and changes of volume. */
#pragma once

#include "dsp/leak/leak-path.h"

typedef struct RsLeakFollower RsLeakFollower;

typedef enum {
  RS_LEAK_NONE,
  RS_LEAK_TRIED,  /* a path is being learnt, to see whether it predicts anything */
  RS_LEAK_LIKELY, /* and the recording has the backing's partials */
  RS_LEAK_SURE,
} RsLeakPresence;

typedef struct {
  RsLeakPresence presence;
  guint path; /* counts the times that a path was learnt afresh */
  guint jump; /* counts those, and the times that the offset jumped */
  RsLeakAlignment alignment;
  double drift; /* of the offset, in a hop */
  bool fits;    /* subtracting did well in the frame that has just ended */
} RsLeakState;

/* The source is copied. The recording must outlast the follower, and keep this much of its past. */
#define RS_LEAK_FOLLOWER_SECONDS 4.0
RsLeakFollower *rs_leak_follower_new(const RsLeakSource *source, const RsSignal *recording);
void rs_leak_follower_free(RsLeakFollower *self);

/* None of the following allocates. */

/* For the backing's opening: judges whether it leaks from the recording up to a later hop. */
void rs_leak_follower_look_ahead(RsLeakFollower *self, gint64 end_hop);

/* Moves on to the next hop, from 0. The recording must have reached its start. */
RsLeakState rs_leak_follower_step(RsLeakFollower *self);

/* Unless the presence is RS_LEAK_NONE, it has just predicted that hop. (transfer none) */
const RsLeakPath *rs_leak_follower_get_path(const RsLeakFollower *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLeakFollower, rs_leak_follower_free)
