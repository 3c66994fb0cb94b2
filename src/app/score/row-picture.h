/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A row of the layout, painted in upright strips. A strip that looks like one of an earlier picture
 * is shared with it, so a new or highlighted note repaints only the strips that it touches, and GTK
 * redraws only those. */
#pragma once

#include "notation/draw/paint.h"
#include "notation/engrave/layout.h"

#include <gtk/gtk.h>

/* The picture reaches this many spaces beyond each end of the staves, for the bracket and tints. */
#define RS_ROW_PICTURE_MARGIN 2.0

typedef struct RsRowPicture RsRowPicture;

typedef struct {
  GtkWidget *widget;
  double space; /* pixels to a staff space */
  double width; /* of the staves, in spaces */
  RsInkFunc choose_ink;
  void *user_data;
} RsRowPainter;

/* The row is engraved. `earlier` is a picture to share strips with, or NULL. (transfer full) */
RsRowPicture *rs_row_picture_new(const RsRowPainter *painter, const RsRow *row,
                                 const RsRowPicture *earlier);
void rs_row_picture_free(RsRowPicture *self);

/* With its top left corner at a point. */
void rs_row_picture_snapshot(const RsRowPicture *self, GtkSnapshot *snapshot,
                             graphene_point_t corner);
