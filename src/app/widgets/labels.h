/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Words for values that several parts of the window show. Free each with g_free(). */
#pragma once

#include "music/instrument.h"
#include "music/key.h"

#include <gtk/gtk.h>

/* Sets a label's text only if it differs, which spares the window a new layout. */
void rs_label_update(GtkLabel *label, const char *text);

/* "75%". */
char *rs_label_for_percent(double percent);

/* "Today 14:05", "3 Mar 14:05" or "3 Mar 2021". */
char *rs_label_for_date(gint64 unix_time);

/* "F♯ minor", in the user's note names. */
char *rs_label_for_key(RsKey key);

/* "Drop D, capo 2". */
char *rs_label_for_instrument(const RsInstrument *instrument);

/* For the values of the settings, where "" and 0 leave the choice to the computer. */
char *rs_label_for_device(const char *name);
char *rs_label_for_channel(int channel);
