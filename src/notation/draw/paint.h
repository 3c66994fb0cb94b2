/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Puts a drawing on any Cairo surface. On an image, straight lines are fitted to whole pixels; the
 * lines of staves are evenly spaced when a staff space is an even number of pixels. */
#pragma once

#include "notation/draw/drawing.h"

/* A tint, or a line that is fitted to pixels, reaches no further than this outside its mark. */
#define RS_PAINT_OVERSHOOT 0.6

typedef struct {
  double red, green, blue, alpha;
} RsColour;

typedef struct {
  RsColour ink;
  RsColour tint; /* behind a note head or a fret; transparent for none */
} RsInk;

typedef RsInk (*RsInkFunc)(const RsMark *mark, void *user_data);

/* User units are staff spaces. With no `choose_ink`, all is black. */
void rs_paint(cairo_t *cr, const RsDrawing *drawing, RsInkFunc choose_ink, void *user_data);
