/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Helpers for the widgets that draw with Cairo. */
#pragma once

#include <gtk/gtk.h>

/* Adds it to the path. */
void rs_paint_rounded_box(cairo_t *cr, double x, double y, double width, double height,
                          double radius);

GdkRGBA rs_paint_get_colour(GtkWidget *widget, const char *name);

/* Makes one of the theme's named colours the source, fainter by `alpha`. */
void rs_paint_use_colour(GtkWidget *widget, cairo_t *cr, const char *name, double alpha);

/* Bold text of `size` pixels in the widget's font, centred on a point and shrunk to fit `room`. */
void rs_paint_label(GtkWidget *widget, cairo_t *cr, const char *text, double x, double y,
                    double size, double room);

/* For a part of a widget that seldom changes, or the whole of it for NULL. Draw on the context in
 * the widget's coordinates, then exchange it for a node (transfer full) to keep. */
cairo_t *rs_paint_begin_area(GtkWidget *widget, const graphene_rect_t *area);
GskRenderNode *rs_paint_end_area(cairo_t *cr);

/* Frees a node, if there is one, and sets it to NULL. */
void rs_paint_forget(GskRenderNode **node);
