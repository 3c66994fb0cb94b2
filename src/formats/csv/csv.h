/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Notes as a table: onset,offset,pitch,string,fret,velocity,techniques. */
#pragma once

#include "formats/io/reader.h"
#include "formats/io/writer.h"

/* A note that the instrument cannot play has an empty string and fret. */
bool rs_csv_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error);

/* An RsReadFunc. Needs only the first three columns, in any order, and fails with
 * G_IO_ERROR_NOT_SUPPORTED when no line names them. Strings and frets are left as the file has
 * them, whatever the instrument; a fret that is not given is -1. */
RsTake *rs_csv_read(GBytes *contents, const RsImportOptions *options, RsImportReport *report,
                    GError **error);
