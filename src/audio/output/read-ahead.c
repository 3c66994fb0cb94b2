/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/output/read-ahead.h"

#include "audio/device/ring.h"
#include "audio/output/mixer.h"

#include <semaphore.h>

#define BLOCKS_AHEAD (RS_MIXER_RATE / 2 / RS_BLOCK_FRAMES)
#define BLOCKS_TO_START 12
#define BLOCK_SIZE (sizeof(float) * RS_BLOCK_FRAMES * RS_MIXER_CHANNELS)

/* Counted, and held by the reader and the thread. */
struct RsReadAhead {
  RsRenderFunc func;
  void *user_data;
  GDestroyNotify destroy;
  RsRing *ring;
  sem_t room;
  atomic_bool abandoned;
  atomic_bool finished;
  gint64 next_block; /* the oldest in the ring; used only by the reader */
};

static void clear(void *data) {
  RsReadAhead *self = data;
  rs_ring_free(self->ring);
  sem_destroy(&self->room);
}

static void *run(void *data) {
  RsReadAhead *self = data;
  for (bool more = true; more && !self->abandoned;) {
    float *frames = rs_ring_reserve(self->ring);
    if (frames) {
      more = self->func(frames, self->user_data);
      rs_ring_commit(self->ring);
    } else {
      sem_wait(&self->room);
    }
  }
  self->destroy(self->user_data);
  self->finished = true;
  g_atomic_rc_box_release_full(self, clear);
  return NULL;
}

RsReadAhead *rs_read_ahead_new(RsRenderFunc func, void *user_data, GDestroyNotify destroy) {
  RsReadAhead *self = g_atomic_rc_box_new0(RsReadAhead);
  self->func = func;
  self->user_data = user_data;
  self->destroy = destroy;
  self->ring = rs_ring_new(BLOCKS_AHEAD, BLOCK_SIZE);
  sem_init(&self->room, 0, 0);
  g_thread_unref(g_thread_new("rs-read-ahead", run, g_atomic_rc_box_acquire(self)));
  return self;
}

void rs_read_ahead_free(RsReadAhead *self) {
  self->abandoned = true;
  sem_post(&self->room);
  g_atomic_rc_box_release_full(self, clear);
}

static void drop_before(RsReadAhead *self, gint64 block) {
  for (; self->next_block < block && rs_ring_peek(self->ring); self->next_block++) {
    rs_ring_release(self->ring);
    if (self->next_block % BLOCKS_TO_START == 0)
      sem_post(&self->room);
  }
}

bool rs_read_ahead_is_ready(RsReadAhead *self, gint64 block) {
  drop_before(self, block);
  return self->finished ||
         (self->next_block == block && rs_ring_count(self->ring) >= BLOCKS_TO_START);
}

bool rs_read_ahead_read(RsReadAhead *self, gint64 block, float *frames) {
  drop_before(self, block);
  const float *ready = self->next_block == block ? rs_ring_peek(self->ring) : NULL;
  if (ready)
    memcpy(frames, ready, BLOCK_SIZE);
  drop_before(self, block + 1);
  return !self->finished || rs_ring_count(self->ring) > 0;
}
