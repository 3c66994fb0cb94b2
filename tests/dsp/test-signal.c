/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/signal.h"

#define BLOCK 7001

static float sample_at(gint64 index) {
  return (float)(index % 100003 + 1);
}

static void append_seconds(RsSignal *signal, int seconds) {
  float block[BLOCK];
  while (rs_signal_length(signal) < seconds * RS_SIGNAL_RATE) {
    for (int i = 0; i < BLOCK; i++)
      block[i] = sample_at(rs_signal_length(signal) + i);
    g_assert_true(rs_signal_append(signal, block, BLOCK, NULL));
  }
}

static void assert_keeps_from(const RsSignal *signal, gint64 oldest) {
  float block[BLOCK];
  gint64 length = rs_signal_length(signal);
  for (gint64 first = -2 * BLOCK + 5; first < length + BLOCK; first += BLOCK) {
    rs_signal_read(signal, first, BLOCK, block);
    for (gint64 at = first; at < first + BLOCK; at++)
      g_assert_cmpfloat(block[at - first], ==, at >= oldest && at < length ? sample_at(at) : 0);
  }
}

static void test_whole_signal_reads_across_memory_and_disk(void) {
  g_autoptr(RsSignal) signal = rs_signal_new();
  append_seconds(signal, 130);
  assert_keeps_from(signal, 0);
}

static void test_expected_length_may_be_wrong(void) {
  g_autoptr(RsSignal) signal = rs_signal_new_for(3600);
  append_seconds(signal, 2);
  assert_keeps_from(signal, 0);
}

static void test_short_reads(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(RsSignal) signal = rs_signal_new_for(3600), silence = rs_signal_new_for(3600);
  float block[BLOCK] = {0};
  g_assert_true(rs_signal_append(silence, block, BLOCK, NULL));
  for (int seconds = 1; seconds <= 3; seconds++) {
    append_seconds(signal, seconds);
    gint64 length = rs_signal_length(signal);
    for (gint64 first = -3000; first < length; first += g_rand_int_range(random, -1500, 2000)) {
      int count = g_rand_int_range(random, 1, 2500);
      rs_signal_read(signal, first, count, block);
      for (gint64 at = first; at < first + count; at++)
        g_assert_cmpfloat(block[at - first], ==, at >= 0 && at < length ? sample_at(at) : 0);
    }
  }
  rs_signal_read(signal, 0, 1, block);
  rs_signal_read(silence, 0, 1, block);
  g_assert_cmpfloat(block[0], ==, 0);
}

static void test_recent_signal_forgets(void) {
  g_autoptr(RsSignal) signal = rs_signal_new_recent(2);
  append_seconds(signal, 7);
  assert_keeps_from(signal, rs_signal_length(signal) - 2 * RS_SIGNAL_RATE);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/signal/whole-signal-reads-across-memory-and-disk",
                  test_whole_signal_reads_across_memory_and_disk);
  g_test_add_func("/signal/expected-length-may-be-wrong", test_expected_length_may_be_wrong);
  g_test_add_func("/signal/short-reads-of-the-disk-in-any-order", test_short_reads);
  g_test_add_func("/signal/recent-signal-forgets", test_recent_signal_forgets);
  return g_test_run();
}
