/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/csv/csv.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return rs_fuzz_reader(rs_csv_read, data, size);
}
