/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Turns jittering readings of where a backing is, against the recording, into anchors. The offset
 * between the two clocks is held until drift or a dropout has clearly moved it. A plain value. */
#pragma once

#include "audio/device/clock.h"
#include "music/backing.h"

typedef struct {
  RsClock readings; /* its times are the backing's */
  bool has_anchor;
  RsAnchor last;
} RsBackingFollower;

void rs_backing_follower_reset(RsBackingFollower *self, double sample_rate);

/* Takes the backing's time at a sample of the recording, about a hundred times a second. Returns
 * true with an anchor at first, when the offset has moved, and every few seconds. */
bool rs_backing_follower_read(RsBackingFollower *self, gint64 position, double backing_seconds,
                              RsAnchor *anchor);
