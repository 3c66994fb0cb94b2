/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/midi/midi-import.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  g_autoptr(GBytes) bytes = g_bytes_new_static(data, size);
  GError *error = NULL;
  RsTake *take = rs_midi_read(bytes, &error);
  rs_fuzz_check(take, error);
  return 0;
}
