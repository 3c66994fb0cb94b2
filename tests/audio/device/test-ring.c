/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "audio/device/ring.h"

#define VALUES 20000

static void *write_values(void *ring) {
  for (guint32 value = 0; value < VALUES; value++) {
    guint32 *slot;
    while (!(slot = rs_ring_reserve(ring)))
      g_usleep(10);
    slot[0] = value;
    slot[1] = ~value;
    rs_ring_commit(ring);
  }
  return NULL;
}

static void test_passes_slots_between_threads_in_order(void) {
  g_autoptr(RsRing) ring = rs_ring_new(101, 2 * sizeof(guint32));
  GThread *writer = g_thread_new("writer", write_values, ring);
  for (guint32 value = 0; value < VALUES; value++) {
    const guint32 *slot;
    while (!(slot = rs_ring_peek(ring)))
      g_usleep(10);
    g_assert_cmpuint(slot[0], ==, value);
    g_assert_cmpuint(slot[1], ==, ~value);
    rs_ring_release(ring);
  }
  g_thread_join(writer);
  g_assert_null(rs_ring_peek(ring));
}

static void test_full_ring_refuses(void) {
  g_autoptr(RsRing) ring = rs_ring_new(3, 1);
  for (int i = 0; i < 3; i++) {
    g_assert_nonnull(rs_ring_reserve(ring));
    rs_ring_commit(ring);
  }
  g_assert_null(rs_ring_reserve(ring));
  rs_ring_release(ring);
  g_assert_cmpuint(rs_ring_count(ring), ==, 2);
  g_assert_nonnull(rs_ring_reserve(ring));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/ring/passes-slots-between-threads-in-order",
                  test_passes_slots_between_threads_in_order);
  g_test_add_func("/ring/full-ring-refuses", test_full_ring_refuses);
  return g_test_run();
}
