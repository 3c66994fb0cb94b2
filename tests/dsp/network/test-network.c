/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/network.h"

static RsNetwork *make_network(const RsKernel *kernel) {
  return rs_network_new(rs_weights_get_default(NULL), RS_HEAD_FINAL, RS_LISTEN_FOR_GUITAR, kernel);
}

/* The partials of A2 over faint noise. */
static void play(RsNetwork *network, int frames, guint32 seed) {
  static const int partial_bins[] = {0, 36, 57, 72, 84, 93};
  const int root = (45 - RS_SPECTRA_LOWEST_PITCH) * RS_SPECTRA_BINS_PER_SEMITONE;
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  for (int i = 0; i < frames; i++) {
    RsSpectraFrame frame = {0};
    for (int bin = 0; bin < RS_SPECTRA_BINS; bin++)
      for (int view = 0; view < RS_VIEW_COUNT; view++)
        frame.values[bin][view] = g_rand_int_range(random, 0, 40);
    for (size_t p = 0; p < G_N_ELEMENTS(partial_bins); p++)
      for (int bin = root + partial_bins[p] - 1; bin <= root + partial_bins[p] + 1; bin++)
        memset(frame.values[bin], bin == root + partial_bins[p] ? 200 : 180, RS_VIEW_SURPRISE);
    rs_network_step(network, &frame);
  }
}

static void rest(RsNetwork *network, int frames) {
  for (int i = 0; i < frames; i++)
    rs_network_step(network, &(RsSpectraFrame){.opening = true});
}

static void assert_same(const RsNetwork *one, const RsNetwork *other) {
  float heard = 0;
  for (RsHead head = 0; head < RS_HEAD_COUNT; head++) {
    RsChances chances[2];
    rs_network_read(one, head, &chances[0]);
    rs_network_read(other, head, &chances[1]);
    for (int row = 0; row < RS_NETWORK_PITCHES; row++) {
      g_assert_cmpfloat(chances[0].onset[row], ==, chances[1].onset[row]);
      g_assert_cmpfloat(chances[0].sounding[row], ==, chances[1].sounding[row]);
      heard += chances[0].sounding[row];
    }
  }
  g_assert_cmpfloat(heard, >, 0);
}

static void test_kernels(void) {
  int count;
  const RsKernel *kernels = rs_kernels_list(&count);
  g_autoptr(RsNetwork) portable = make_network(&kernels[count - 1]);
  play(portable, 25, 1);
  for (int i = 0; i < count; i++) {
    g_autoptr(RsNetwork) network = make_network(&kernels[i]);
    play(network, 25, 1);
    assert_same(network, portable);
  }
}

static void test_memory(void) {
  g_autoptr(RsNetwork) whole = make_network(NULL), piece = make_network(NULL);
  play(whole, 37, 1);
  play(whole, rs_network_get_memory(whole) + 1, 2);
  play(piece, rs_network_get_memory(piece) + 1, 2);
  assert_same(whole, piece);
}

static void test_silence(void) {
  g_autoptr(RsNetwork) skipping = make_network(NULL), fresh = make_network(NULL);
  play(skipping, 10, 1);
  rest(skipping, 3 * rs_network_get_memory(skipping));
  play(skipping, 8, 2);
  play(fresh, 8, 2);
  assert_same(skipping, fresh);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/network/every-kernel-gives-the-same-chances", test_kernels);
  g_test_add_func("/network/the-distant-past-is-forgotten", test_memory);
  g_test_add_func("/network/a-long-silence-is-like-a-fresh-start", test_silence);
  return g_test_run();
}
