/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The symbols of the music font, Emmentaler, which is compiled into the program. For any thread. */
#pragma once

#include "notation/draw/box.h"

#include <cairo.h>

typedef enum {
  RS_GLYPH_DIGIT_0, /* to 9, of time signatures */
  RS_GLYPH_WHOLE_HEAD = RS_GLYPH_DIGIT_0 + 10,
  RS_GLYPH_HALF_HEAD,
  RS_GLYPH_BLACK_HEAD,
  RS_GLYPH_CROSS_HEAD,
  RS_GLYPH_OPEN_DIAMOND,
  RS_GLYPH_BLACK_DIAMOND,
  RS_GLYPH_WHOLE_SLASH,
  RS_GLYPH_HALF_SLASH,
  RS_GLYPH_BLACK_SLASH,
  RS_GLYPH_WHOLE_REST,                        /* to the sixty-fourth */
  RS_GLYPH_FLAG_UP = RS_GLYPH_WHOLE_REST + 7, /* one flag, to four */
  RS_GLYPH_FLAG_DOWN = RS_GLYPH_FLAG_UP + 4,  /* likewise */
  RS_GLYPH_DOUBLE_FLAT = RS_GLYPH_FLAG_DOWN + 4,
  RS_GLYPH_FLAT,
  RS_GLYPH_NATURAL,
  RS_GLYPH_SHARP,
  RS_GLYPH_DOUBLE_SHARP,
  RS_GLYPH_DOT,
  RS_GLYPH_TREBLE_CLEF,
  RS_GLYPH_BASS_CLEF,
  RS_GLYPH_WAVE,
  RS_GLYPH_COUNT,
} RsGlyph;

/* `value` is 1 for a whole note, 2, 4 … 64. */
RsGlyph rs_glyph_head(int value);
RsGlyph rs_glyph_slash(int value);
RsGlyph rs_glyph_rest(int value);
RsGlyph rs_glyph_flag(int value, bool stem_up);
RsGlyph rs_glyph_accidental(int alter);

/* The number of flags or beams of a value: 0 for a quarter or longer. */
int rs_flag_count(int value);

/* The ink round the glyph's origin, in staff spaces. */
RsBox rs_glyph_box(RsGlyph glyph);

/* Fills the glyph with the source. `space` is a staff space in user units. */
void rs_glyph_show(cairo_t *cr, RsGlyph glyph, RsPoint origin, double space);
