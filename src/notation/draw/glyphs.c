/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/draw/glyphs.h"

#include "config.h"

#include <cairo-ft.h>
#include <gio/gio.h>

#define SPACES_PER_EM 4.0

static const char *const names[RS_GLYPH_COUNT] = {"zero",
                                                  "one",
                                                  "two",
                                                  "three",
                                                  "four",
                                                  "five",
                                                  "six",
                                                  "seven",
                                                  "eight",
                                                  "nine",
                                                  "noteheads.s0",
                                                  "noteheads.s1",
                                                  "noteheads.s2",
                                                  "noteheads.s2cross",
                                                  "noteheads.s0harmonic",
                                                  "noteheads.s2harmonic",
                                                  "noteheads.s0slash",
                                                  "noteheads.s1slash",
                                                  "noteheads.s2slash",
                                                  "rests.0",
                                                  "rests.1",
                                                  "rests.2",
                                                  "rests.3",
                                                  "rests.4",
                                                  "rests.5",
                                                  "rests.6",
                                                  "flags.u3",
                                                  "flags.u4",
                                                  "flags.u5",
                                                  "flags.u6",
                                                  "flags.d3",
                                                  "flags.d4",
                                                  "flags.d5",
                                                  "flags.d6",
                                                  "accidentals.flatflat",
                                                  "accidentals.flat",
                                                  "accidentals.natural",
                                                  "accidentals.sharp",
                                                  "accidentals.doublesharp",
                                                  "dots.dot",
                                                  "clefs.G",
                                                  "clefs.F",
                                                  "scripts.trill_element"};

/* Loaded once, and kept for the life of the program. */
typedef struct {
  GBytes *file;
  FT_Library library;
  cairo_font_face_t *face;
  cairo_font_options_t *unhinted;
  unsigned indices[RS_GLYPH_COUNT];
  RsBox boxes[RS_GLYPH_COUNT];
} MusicFont;

static void measure_glyph(MusicFont *font, FT_Face face, RsGlyph glyph) {
  font->indices[glyph] = FT_Get_Name_Index(face, names[glyph]);
  if (font->indices[glyph] == 0 || FT_Load_Glyph(face, font->indices[glyph], FT_LOAD_NO_SCALE))
    g_error("The music font was built in without the glyph %s", names[glyph]);
  const FT_Glyph_Metrics *ink = &face->glyph->metrics;
  RsBox box = {ink->horiBearingX, -ink->horiBearingY, ink->horiBearingX + ink->width,
               ink->height - ink->horiBearingY};
  font->boxes[glyph] = rs_box_scaled(box, SPACES_PER_EM / face->units_per_EM);
}

static void load_font(MusicFont *font) {
  font->file = g_resources_lookup_data(RS_RESOURCE_PATH "/fonts/emmentaler-20.otf", 0, NULL);
  FT_Face face = NULL;
  if (!font->file || FT_Init_FreeType(&font->library) ||
      FT_New_Memory_Face(font->library, g_bytes_get_data(font->file, NULL),
                         (FT_Long)g_bytes_get_size(font->file), 0, &face))
    g_error("The built-in music font cannot be read");
  for (RsGlyph glyph = 0; glyph < RS_GLYPH_COUNT; glyph++)
    measure_glyph(font, face, glyph);
  font->face = cairo_ft_font_face_create_for_ft_face(face, FT_LOAD_NO_HINTING);
  font->unhinted = cairo_font_options_create();
  cairo_font_options_set_hint_style(font->unhinted, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(font->unhinted, CAIRO_HINT_METRICS_OFF);
}

static const MusicFont *music_font(void) {
  static MusicFont font;
  static gsize loaded;
  if (g_once_init_enter(&loaded)) {
    load_font(&font);
    g_once_init_leave(&loaded, 1);
  }
  return &font;
}

RsGlyph rs_glyph_head(int value) {
  return RS_GLYPH_WHOLE_HEAD + MIN(g_bit_nth_msf(value, -1), 2);
}

RsGlyph rs_glyph_slash(int value) {
  return RS_GLYPH_WHOLE_SLASH + MIN(g_bit_nth_msf(value, -1), 2);
}

RsGlyph rs_glyph_rest(int value) {
  return RS_GLYPH_WHOLE_REST + g_bit_nth_msf(value, -1);
}

RsGlyph rs_glyph_flag(int value, bool stem_up) {
  return (stem_up ? RS_GLYPH_FLAG_UP : RS_GLYPH_FLAG_DOWN) + rs_flag_count(value) - 1;
}

RsGlyph rs_glyph_accidental(int alter) {
  return RS_GLYPH_NATURAL + alter;
}

int rs_flag_count(int value) {
  return MAX(g_bit_nth_msf(value, -1) - 2, 0);
}

RsBox rs_glyph_box(RsGlyph glyph) {
  return music_font()->boxes[glyph];
}

void rs_glyph_show(cairo_t *cr, RsGlyph glyph, RsPoint origin, double space) {
  const MusicFont *font = music_font();
  cairo_glyph_t placed = {font->indices[glyph], origin.x, origin.y};
  cairo_set_font_face(cr, font->face);
  cairo_set_font_options(cr, font->unhinted);
  cairo_set_font_size(cr, SPACES_PER_EM * space);
  if (cairo_surface_get_type(cairo_get_target(cr)) == CAIRO_SURFACE_TYPE_IMAGE) {
    /* Cairo would move a shown glyph to a whole pixel, off its line and away from its stem. */
    cairo_glyph_path(cr, &placed, 1);
    cairo_fill(cr);
  } else {
    cairo_show_glyphs(cr, &placed, 1);
  }
}
