/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/musicxml/musicxml-import.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return rs_fuzz_reader(size > 0 && data[0] == 'P' ? rs_mxl_read : rs_musicxml_read, data, size);
}
