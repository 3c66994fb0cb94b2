/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The engraved page as PNG, SVG and PDF. Each is an RsWriteFunc. Those that write a file a page
 * remove the later pages of a longer export of the same name, unless they were changed since. */
#pragma once

#include "formats/io/writer.h"
#include "notation/metrics/page-style.h"

/* What the options ask the engraver to show. */
RsPageStyle rs_export_page_style(const RsExportOptions *options);

/* One picture, as tall as the music, while that stays easy to open; after that, a file a page. */
bool rs_png_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error);

/* A file a page. */
bool rs_svg_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error);

bool rs_pdf_write(const RsTake *take, const RsExportOptions *options, RsOutput *output,
                  GError **error);
