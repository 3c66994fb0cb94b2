/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A chord's name in a label of a fixed size, so that nothing moves when the chord changes. */
#pragma once

#include <gtk/gtk.h>
#include <stdbool.h>

/* The label has a size request, to which a long name is shrunk. A prominent name is bold and fills
 * its height; any other is faint, at the normal size. */
void rs_chord_label_show(GtkWidget *label, const char *name, bool prominent);
