/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The note network's weights, which must run if they load, and the small networks' tensors. */
#include "dsp/float-layers.h"
#include "dsp/network/network.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const RsSpectraFrame silence;
  float values[2];
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
  rs_tensors_read(bytes, "RS1", &(RsTensor){"a", 1, 2, values}, 1);
  g_autoptr(RsWeights) weights = rs_weights_parse(data, size, NULL);
  if (weights) {
    RsChances chances;
    g_autoptr(RsNetwork) network = rs_network_new(weights, RS_HEAD_FINAL, 40, NULL);
    rs_network_step(network, &silence);
    rs_network_read(network, RS_HEAD_FINAL, &chances);
  }
  return 0;
}
