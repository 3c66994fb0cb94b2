/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The table of file formats, chosen by extension. */
#pragma once

#include "formats/io/writer.h"

typedef struct {
  const char *extension; /* without the dot */
  const char *label;     /* pass through _() */
  RsWriteFunc write;
} RsFormat;

const RsFormat *rs_formats(size_t *count);

/* Either fails with a message that lists the known extensions. */
const RsFormat *rs_format_for_extension(const char *extension, GError **error);
const RsFormat *rs_format_for_path(const char *path, GError **error);

/* Writes the file whole or not at all, in the format of its extension. */
bool rs_export(const RsTake *take, const char *path, const RsExportOptions *options,
               GError **error);

/* Whether the contents are notes (a take, CSV or MIDI) for rs_import(), and not sound. */
bool rs_import_recognises(const char *path);

/* Reads a take, a notes CSV or a MIDI file, by its contents. The last two are set on `instrument`
 * (when NULL, on the one that their strings and frets imply), and their missing strings, beats,
 * chords and key are worked out. */
RsTake *rs_import(const char *path, const RsInstrument *instrument, GError **error);
