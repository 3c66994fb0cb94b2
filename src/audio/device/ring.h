/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A queue of equal slots between one writing and one reading thread. After it is made it never
 * locks, allocates or touches a new page, so either end may be a sound card's callback. */
#pragma once

#include <glib.h>

typedef struct RsRing RsRing;

RsRing *rs_ring_new(size_t slot_count, size_t slot_size);
void rs_ring_free(RsRing *self);

/* The slot to fill, or NULL when the ring is full. The reader sees it after the commit. */
void *rs_ring_reserve(RsRing *self);
void rs_ring_commit(RsRing *self);

/* The oldest slot, or NULL when the ring is empty. It is the reader's until it is released. */
const void *rs_ring_peek(RsRing *self);
void rs_ring_release(RsRing *self);

/* How many slots wait to be read. */
size_t rs_ring_count(RsRing *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsRing, rs_ring_free)
