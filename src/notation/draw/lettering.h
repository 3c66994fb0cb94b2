/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The words and numbers of a page, shaped by Pango once and then remembered. Typefaces are sized by
 * the height of their capitals, so a page holds together with whichever fonts are installed.
 * A lettering and its texts belong to the thread that made them. */
#pragma once

#include "notation/draw/box.h"

#include <pango/pangocairo.h>

typedef enum {
  RS_TYPEFACE_FRET,
  RS_TYPEFACE_SMALL, /* heights of bends, H and P, positions of diagrams */
  RS_TYPEFACE_TAB_CLEF,
  RS_TYPEFACE_CHORD,
  RS_TYPEFACE_TITLE,
  RS_TYPEFACE_NAME, /* of an idea */
  RS_TYPEFACE_TEXT,
  RS_TYPEFACE_TEMPO,
  RS_TYPEFACE_ITALIC,
  RS_TYPEFACE_TUPLET,
  RS_TYPEFACE_COUNT,
} RsTypeface;

typedef struct RsLettering RsLettering;

/* In staff spaces, from the left end of the first baseline. */
typedef struct {
  double width;
  RsBox ink;
  PangoLayout *layout;
  double scale; /* staff spaces to a unit of the layout */
} RsText;

RsLettering *rs_lettering_new(void);
void rs_lettering_free(RsLettering *self);

double rs_typeface_height(RsTypeface typeface);

/* These texts last as long as the lettering. */
const RsText *rs_lettering_text(RsLettering *self, RsTypeface typeface, const char *text);
const RsText *rs_lettering_number(RsLettering *self, RsTypeface typeface, int number);

/* Centred in `width`, wrapped, and cut short with an ellipsis after `max_lines`. */
const RsText *rs_lettering_paragraph(RsLettering *self, RsTypeface typeface, const char *text,
                                     double width, int max_lines);

/* On one line, and cut short with an ellipsis if it is wider than `width`. */
const RsText *rs_lettering_line(RsLettering *self, RsTypeface typeface, const char *text,
                                double width);

/* User units are staff spaces. */
void rs_text_show(const RsText *self, cairo_t *cr, RsPoint origin);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RsLettering, rs_lettering_free)
