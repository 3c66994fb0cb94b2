/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/input/accompaniment.h"

#include "audio/input/backing-follower.h"

#include <math.h>

/* A player may hear the first pass out, or this much of it, before joining in. */
#define LISTENING_SECONDS 30.0

struct RsAccompaniment {
  RsLooper *looper; /* NULL once it has stopped */
  RsWorker *worker;
  double sample_rate;
  RsBackingFollower follower;
};

static void stop(RsAccompaniment *self) {
  if (self->looper)
    rs_looper_stop(self->looper);
  g_clear_pointer(&self->looper, rs_looper_unref);
}

/* `error` is (transfer full), and NULL if the mixer has told of it. */
static void lose(RsAccompaniment *self, double seconds, GError *error) {
  stop(self);
  if (error)
    rs_worker_forward(self->worker, (RsMessage){.kind = RS_MESSAGE_NOTICE, .error = error});
  rs_worker_forward(
      self->worker,
      (RsMessage){.kind = RS_MESSAGE_BACKING_LOST, .in_take = true, .seconds = seconds});
}

RsAccompaniment *rs_accompaniment_new(RsLooper *looper, const RsBacking *backing, RsWorker *worker,
                                      double sample_rate) {
  RsAccompaniment *self = g_new(RsAccompaniment, 1);
  *self = (RsAccompaniment){rs_looper_ref(looper), worker, sample_rate};
  rs_backing_follower_reset(&self->follower, sample_rate);
  GError *error = NULL;
  if (rs_looper_start(looper, backing, &error))
    rs_worker_cancel_leak(worker, backing);
  else
    lose(self, 0, error);
  return self;
}

void rs_accompaniment_free(RsAccompaniment *self) {
  stop(self);
  g_free(self);
}

/* Both clocks tell when sound passed the converter, so both latencies are already taken off. */
bool rs_accompaniment_follow(RsAccompaniment *self, gint64 position, double time) {
  GError *error = NULL;
  if (self->looper && rs_looper_has_failed(self->looper, &error))
    lose(self, (double)position / self->sample_rate, error);
  if (!self->looper)
    return false;
  RsLoop *loop = rs_looper_get_loop(self->looper);
  double seconds;
  if (!rs_looper_locate(self->looper, time, &seconds))
    return true;
  RsMessage message = {.kind = RS_MESSAGE_BACKING, .in_take = true};
  if (rs_backing_follower_read(&self->follower, position, seconds, &message.anchor)) {
    message.loop = rs_loop_ref(loop);
    rs_worker_forward(self->worker, message);
  }
  return seconds < fmin(rs_loop_get_pass_seconds(loop), LISTENING_SECONDS);
}
