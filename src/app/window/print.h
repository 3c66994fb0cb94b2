/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Prints the engraved take on the paper that the user chooses. */
#pragma once

#include "formats/formats.h"

#include <gtk/gtk.h>

/* Shows the print dialog and returns at once. Works on a copy of the take, and reports a failure
 * in a dialog of its own. */
void rs_print_take(GtkWindow *parent, const RsTake *take, const RsExportOptions *options);

/* The operation that rs_print_take() runs. `parent` may be NULL. */
GtkPrintOperation *rs_print_operation_new(GtkWindow *parent, const RsTake *take,
                                          const RsExportOptions *options);
