/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/leak/leak-canceller.h"

#include "dsp/leak/leak-follower.h"
#include "dsp/leak/leak-gate.h"

#include <math.h>

/* From when the backing first sounds, the input is held back until it is known whether it leaks.
 * Otherwise its first chord would be written down. */
#define WAITING_HOPS 10
#define SILENCE 1e-3f

struct RsLeakCanceller {
  RsLeakSource source;
  RsSampleSink sink;
  void *user_data;
  RsSignal *recording;
  RsLeakFollower *follower;
  RsLeakGate *gate;
  const RsLeakPath *path; /* NULL while nothing leaks */
  gint64 given;           /* samples, to the sink */
  int waited_hops;
};

RsLeakCanceller *rs_leak_canceller_new(const RsLeakSource *source, RsSampleSink sink,
                                       void *user_data) {
  g_return_val_if_fail(source && source->read && source->locate && sink, NULL);
  RsLeakCanceller *self = g_new0(RsLeakCanceller, 1);
  self->source = *source;
  self->sink = sink;
  self->user_data = user_data;
  self->recording = rs_signal_new_recent(RS_LEAK_FOLLOWER_SECONDS);
  self->follower = rs_leak_follower_new(source, self->recording);
  self->gate = rs_leak_gate_new();
  return self;
}

void rs_leak_canceller_free(RsLeakCanceller *self) {
  if (!self)
    return;
  rs_leak_gate_free(self->gate);
  rs_leak_follower_free(self->follower);
  rs_signal_free(self->recording);
  g_free(self);
}

static void give_block(RsLeakCanceller *self) {
  if (self->given % RS_LEAK_HOP == 0)
    self->path = rs_leak_follower_step(self->follower).presence >= RS_LEAK_LIKELY
                     ? rs_leak_follower_get_path(self->follower)
                     : NULL;
  float block[RS_LEAK_BLOCK];
  size_t count = MIN(rs_signal_length(self->recording) - self->given, RS_LEAK_BLOCK);
  rs_signal_read(self->recording, self->given, RS_LEAK_BLOCK, block);
  rs_leak_gate_clean(self->gate, self->path, self->given, count, block);
  self->given += (gint64)count;
  self->sink(block, count, self->user_data);
}

static bool backing_sounds(const RsLeakCanceller *self, gint64 hop) {
  double seconds = self->source.locate((double)hop * RS_LEAK_HOP_SECONDS, self->source.user_data);
  float samples[2 * RS_LEAK_HOP];
  self->source.read(llround(seconds * RS_SIGNAL_RATE), G_N_ELEMENTS(samples), samples,
                    self->source.user_data);
  for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
    if (fabsf(samples[i]) > SILENCE)
      return true;
  return false;
}

static bool is_waiting(const RsLeakCanceller *self) {
  return self->waited_hops > 0 && self->waited_hops <= WAITING_HOPS;
}

static void take_block(RsLeakCanceller *self) {
  gint64 length = rs_signal_length(self->recording), hop = length / RS_LEAK_HOP;
  if (self->waited_hops == 0 && length % RS_LEAK_HOP == RS_LEAK_BLOCK) {
    self->waited_hops = backing_sounds(self, hop);
  } else if (is_waiting(self) && length % RS_LEAK_HOP == 0) {
    self->waited_hops++;
    if (!is_waiting(self))
      rs_leak_follower_look_ahead(self->follower, hop);
  }
  while (!is_waiting(self) && self->given < length)
    give_block(self);
}

void rs_leak_canceller_feed(RsLeakCanceller *self, const float *samples, size_t count) {
  while (count > 0) {
    float block[RS_LEAK_BLOCK];
    size_t room = RS_LEAK_BLOCK - rs_signal_length(self->recording) % RS_LEAK_BLOCK;
    size_t part = MIN(count, room);
    for (size_t i = 0; i < part; i++)
      block[i] = isfinite(samples[i]) ? samples[i] : 0;
    rs_signal_append(self->recording, block, part, NULL);
    if (part == room)
      take_block(self);
    samples += part;
    count -= part;
  }
}

void rs_leak_canceller_finish(RsLeakCanceller *self) {
  while (self->given < rs_signal_length(self->recording))
    give_block(self);
}
