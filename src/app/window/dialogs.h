/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The small dialogs. Each belongs to the window of the widget `owner`, returns at once, and acts
 * only if the user agrees. */
#pragma once

#include "app/model/importer.h"

#include <gtk/gtk.h>

/* These change the take that they are given, also if another has been opened meanwhile. For a NULL
 * take the instrument is that of the preferences. */
void rs_dialog_ask_title(gpointer owner, RsOpenTake *take);
void rs_dialog_ask_idea_name(gpointer owner, RsOpenTake *take, double seconds);
void rs_dialog_ask_instrument_for(gpointer owner, RsOpenTake *take);

/* Imports another track of a file. `taken` counts from 1. */
void rs_dialog_ask_track(gpointer owner, RsImporter *importer, const char *path,
                         const char *const *tracks, int taken);

/* For when changes cannot be saved. Destroys the window if the user will do without them, or
 * if they are saved while the question is open. */
void rs_dialog_confirm_quit(gpointer owner, RsWorkspace *workspace);

void rs_dialog_show_about(gpointer owner);
void rs_dialog_show_shortcuts(gpointer owner);
