/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The table of file formats, chosen by extension. */
#pragma once

#include "formats/io/writer.h"

typedef struct {
  const char *extension; /* without the dot */
  RsWriteFunc write;
} RsFormat;

const RsFormat *rs_formats(size_t *count);

/* Either fails with a message that lists the known extensions. */
const RsFormat *rs_format_for_extension(const char *extension, GError **error);
const RsFormat *rs_format_for_path(const char *path, GError **error);

/* Fails when the path leads to the take's own recording or its backing's. rs_export() checks this,
 * but an excerpt may no longer know the recording that it came from. */
bool rs_export_check_path(const RsTake *take, const char *path, GError **error);

/* Writes the file whole or not at all, in the format of its extension. */
bool rs_export(const RsTake *take, const char *path, const RsExportOptions *options,
               GError **error);
