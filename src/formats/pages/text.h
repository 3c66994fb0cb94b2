/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Tablature, or a chord chart, as plain text, wrapped at bar lines. */
#pragma once

#include "formats/io/writer.h"

bool rs_text_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                   GError **error);

/* (transfer full) */
char *rs_text_format(const RsTake *take, const RsExportOptions *options);
