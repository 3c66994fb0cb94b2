/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/ring.h"

#include <stdalign.h>
#include <stdatomic.h>

#define SMALLEST_PAGE 4096

struct RsRing {
  size_t slot_count;
  size_t slot_size;
  char *slots;
  _Atomic guint64 written;
  _Atomic guint64 read;
};

RsRing *rs_ring_new(size_t slot_count, size_t slot_size) {
  RsRing *self = g_new0(RsRing, 1);
  const size_t alignment = alignof(max_align_t);
  self->slot_count = slot_count;
  self->slot_size = (slot_size + alignment - 1) / alignment * alignment;
  self->slots = g_malloc0_n(slot_count, self->slot_size);
  volatile char *pages = self->slots;
  for (size_t i = 0; i < slot_count * self->slot_size; i += SMALLEST_PAGE)
    pages[i] = 0;
  return self;
}

void rs_ring_free(RsRing *self) {
  g_free(self->slots);
  g_free(self);
}

static void *slot(const RsRing *self, guint64 index) {
  return self->slots + index % self->slot_count * self->slot_size;
}

size_t rs_ring_count(RsRing *self) {
  guint64 read = atomic_load(&self->read);
  return atomic_load(&self->written) - read;
}

void *rs_ring_reserve(RsRing *self) {
  return rs_ring_count(self) < self->slot_count ? slot(self, atomic_load(&self->written)) : NULL;
}

void rs_ring_commit(RsRing *self) {
  atomic_fetch_add(&self->written, 1);
}

const void *rs_ring_peek(RsRing *self) {
  return rs_ring_count(self) > 0 ? slot(self, atomic_load(&self->read)) : NULL;
}

void rs_ring_release(RsRing *self) {
  atomic_fetch_add(&self->read, 1);
}
