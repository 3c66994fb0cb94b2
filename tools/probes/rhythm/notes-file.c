/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notes-file.h"

#include "formats/csv/csv.h"
#include "formats/io/input.h"

RsTake *notes_file_load(const char *path) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GBytes) bytes = rs_input_load(path, &error);
  g_auto(RsImportReport) report = {0};
  RsTake *take = bytes ? rs_csv_read(bytes, &(RsImportOptions){0}, &report, &error) : NULL;
  if (!take)
    g_error("%s: %s", path, error->message);
  return take;
}
