/* Both kinds of weights file. A note network that loads must also run. */
#include "dsp/network.h"
#include "fuzz/fuzz.h"
#include "transcribe/fingering-network.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const RsSpectraFrame silence;
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
  g_free(rs_fingering_network_load(bytes, NULL));
  g_autoptr(RsWeights) weights = rs_weights_parse(data, size, NULL);
  if (weights) {
    RsChances chances;
    g_autoptr(RsNetwork) network = rs_network_new(weights, RS_HEAD_FINAL, NULL);
    rs_network_step(network, &silence);
    rs_network_read(network, RS_HEAD_FINAL, &chances);
  }
  return 0;
}
