/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/backing-follower.h"

#include <math.h>

/* Above the jitter of a sound server's reports, and far below what a player notices. */
#define MOVED_SECONDS 0.002
/* The clocks' medians show a change about this late, so anchors are dated back by it. */
#define LAG_SECONDS 0.4
#define LEAST_INTERVAL_SECONDS 0.1
#define INTERVAL_SECONDS 2.0

void rs_backing_follower_reset(RsBackingFollower *self, double sample_rate) {
  *self = (RsBackingFollower){0};
  rs_clock_reset(&self->readings, sample_rate);
}

bool rs_backing_follower_read(RsBackingFollower *self, gint64 position, double backing_seconds,
                              RsAnchor *anchor) {
  rs_clock_stamp(&self->readings, position, backing_seconds);
  double seconds = (double)position / self->readings.sample_rate - LAG_SECONDS;
  double since = seconds - self->last.seconds;
  if (self->has_anchor && since < LEAST_INTERVAL_SECONDS)
    return false;
  double held = self->last.backing_seconds + since;
  double measured = rs_clock_time_of(&self->readings, seconds * self->readings.sample_rate);
  bool moved = !self->has_anchor || fabs(measured - held) > MOVED_SECONDS;
  if (!moved && since < INTERVAL_SECONDS)
    return false;
  *anchor = self->last = (RsAnchor){seconds, moved ? measured : held};
  self->has_anchor = true;
  return true;
}
