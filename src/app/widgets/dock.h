/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A page with panels under it, and a handle between them. The page comes first: as height runs
 * out the panels shrink, then stand side by side if the width allows, and then fold away, the first
 * one first. A button takes the place of the handle when all are folded.
 *
 * In a .ui file the first child is the page, and the others are panels.
 *
 * Properties:
 *   "page-height"    pixels that the page keeps unless the user drags the handle
 *   "panels-height"  pixels that the user gave the panels, or RS_DOCK_AUTOMATIC */
#pragma once

#include <gtk/gtk.h>

#define RS_DOCK_AUTOMATIC (-1)

#define RS_TYPE_DOCK (rs_dock_get_type())
G_DECLARE_FINAL_TYPE(RsDock, rs_dock, RS, DOCK, GtkWidget)

/* Gives the panels the height that shows all the visible ones, if they do not have it. */
void rs_dock_unfold(RsDock *self);
