/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "dsp/network/network-file.h"

#include "config.h"
#include "dsp/network/network.h"

#include <gio/gio.h>

/* Places in the file, in 32-bit words. */
enum {
  NAME,
  VERSION = 2,
  LAYERS,
  GATE,
  HEADS,
  OUTPUTS = 11,
  RESIDUAL = 13,
  GATE_DELAY,
  BIAS_ROWS,
  TAPS,
  FIRST_TAP
};

static GBytes *shipped_file(void) {
  return g_resources_lookup_data(RS_RESOURCE_PATH "/models/notes.bin", 0, NULL);
}

static void assert_refused(const void *bytes, size_t size) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RsWeights) weights = rs_weights_parse(bytes, size, &error);
  g_assert_null(weights);
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA);
}

static void test_shipped(void) {
  const RsWeights *weights = rs_weights_get_default(NULL);
  g_assert_nonnull(weights);
  g_assert_cmpint(weights->heads[RS_HEAD_EARLY].delay, <, weights->heads[RS_HEAD_LATE].delay);
  g_assert_cmpint(weights->heads[RS_HEAD_FINAL].layer, ==, weights->layer_count - 1);
}

static void test_wrong_size(void) {
  g_autoptr(GBytes) file = shipped_file();
  size_t size = g_bytes_get_size(file);
  g_autofree char *bytes = g_malloc0(size + 1);
  memcpy(bytes, g_bytes_get_data(file, NULL), size);
  for (size_t cut = 0; cut < size; cut = 2 * cut + 1)
    assert_refused(bytes, cut);
  assert_refused(bytes, size - 1);
  assert_refused(bytes, size + 1);
}

static void test_wrong_shape(void) {
  const struct {
    int word;
    gint32 value;
  } faults[] = {{NAME, 0},
                {VERSION, 1},
                {GATE, 31},
                {GATE_DELAY, 0},
                {LAYERS, 1000},
                {HEADS, 31},
                {HEADS + 1, 99},
                {OUTPUTS, 50},
                {RESIDUAL, 0},
                {BIAS_ROWS, 2},
                {TAPS, 25},
                {FIRST_TAP, -1},
                {FIRST_TAP + 1, 1 << 20},
                {FIRST_TAP + 2, 11},
                {FIRST_TAP + 3, 1}};
  g_autoptr(GBytes) file = shipped_file();
  for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
    g_autofree gint32 *words = g_memdup2(g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    words[faults[i].word] = GINT32_TO_LE(faults[i].value);
    assert_refused(words, g_bytes_get_size(file));
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/network-file/the-shipped-file-loads", test_shipped);
  g_test_add_func("/network-file/a-file-of-the-wrong-size-is-refused", test_wrong_size);
  g_test_add_func("/network-file/a-wrong-name-or-shape-is-refused", test_wrong_shape);
  return g_test_run();
}
