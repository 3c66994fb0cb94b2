/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The small dialogs. Each belongs to the window of the widget `owner`, returns at once, and calls
 * back only if the user agrees. */
#pragma once

#include "music/instrument.h"

#include <gtk/gtk.h>

typedef void (*RsTitleFunc)(gpointer owner, const char *title);
typedef void (*RsInstrumentFunc)(gpointer owner, const RsInstrument *instrument);

void rs_dialog_ask_title(gpointer owner, const char *title, RsTitleFunc func);
void rs_dialog_ask_instrument(gpointer owner, const RsInstrument *instrument,
                              RsInstrumentFunc func);

/* For when changes cannot be saved. Destroys the window if the user will do without them. */
void rs_dialog_confirm_quit(gpointer owner);

void rs_dialog_show_about(gpointer owner);
void rs_dialog_show_shortcuts(gpointer owner);
