/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where the frets and strings of the drawn neck lie, and its wood and wire. */
#pragma once

#include "music/instrument.h"

#include <cairo.h>

/* Below the wood, for the fret numbers. */
#define RS_NECK_FOOTER 17
#define RS_NECK_HEADER 4

typedef struct {
  RsInstrument instrument;
  bool left_handed;
  double width; /* of the widget */
  double nut_x; /* as for a right-handed player */
  double length;
  double string_gap;
} RsNeck;

RsNeck rs_neck_lay_out(const RsInstrument *instrument, bool left_handed, int width, int height);

/* Where a finger goes. Frets count from the capo, and 0 lies behind the nut or on the capo. */
double rs_neck_x(const RsNeck *self, int fret);
double rs_neck_y(const RsNeck *self, int string);
double rs_neck_bottom(const RsNeck *self);

/* Of a dot that fits at that fret. */
double rs_neck_radius(const RsNeck *self, int fret);

/* False away from the strings. */
bool rs_neck_find(const RsNeck *self, double x, double y, int *string, int *fret);

/* Whether a fret, counted from the nut, has an inlay. */
bool rs_neck_has_inlay(int fret_from_nut);

/* All but the strings. */
void rs_neck_draw(const RsNeck *self, cairo_t *cr);

/* A string, pushed aside by `push` pixels at the fret, and lit from there up by `glow`: 0 to 1. */
void rs_neck_draw_string(const RsNeck *self, cairo_t *cr, int string, int fret, double push,
                         double glow);
