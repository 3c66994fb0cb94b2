/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Asks which part of a take to export, and in which format, or whether to print it. */
#pragma once

#include "app/export/export.h"

#include <adwaita.h>

#define RS_TYPE_EXPORT_WINDOW (rs_export_window_get_type())
G_DECLARE_FINAL_TYPE(RsExportWindow, rs_export_window, RS, EXPORT_WINDOW, AdwWindow)

/* `export` is (transfer full). */
typedef void (*RsExportFunc)(gpointer parent, RsExport *export);

/* Whether the document offers any part other than the whole take. */
bool rs_export_window_has_parts(RsDocument *document);

/* Offers the idea with this index, or for -1 the one at the cursor, and starts on the button of
 * `format`. Returns at once, and calls back only if the user chooses a format. */
void rs_export_window_show(GtkWindow *parent, RsOpenTake *take, int idea, const char *format,
                           RsExportFunc func);
