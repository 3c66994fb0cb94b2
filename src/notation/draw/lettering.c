/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/draw/lettering.h"

/* Texts are shaped at this size, where rounding is negligible, and scaled when they are drawn. */
#define SHAPING_SIZE (100 * PANGO_SCALE)

/* Narrow figures keep two-digit frets apart; the generic families come last as they are wide. */
#define SANS "Liberation Sans,Helvetica,Nimbus Sans,FreeSans,Cantarell,Sans"
#define SERIF "Liberation Serif,Times,Nimbus Roman,FreeSerif,Serif"

static const struct {
  const char *font;
  double capital_height;
} typefaces[RS_TYPEFACE_COUNT] = {
    [RS_TYPEFACE_FRET] = {SANS ", Bold", 1.16},
    [RS_TYPEFACE_SMALL] = {SANS ",", 1.0},
    [RS_TYPEFACE_TAB_CLEF] = {SANS ", Bold", 1.75},
    [RS_TYPEFACE_CHORD] = {SERIF ", Bold", 1.55},
    [RS_TYPEFACE_TITLE] = {SERIF ", Bold", 3.2},
    [RS_TYPEFACE_NAME] = {SERIF ", Bold", 1.9},
    [RS_TYPEFACE_TEXT] = {SERIF ",", 1.4},
    [RS_TYPEFACE_TEMPO] = {SERIF ", Bold", 1.45},
    [RS_TYPEFACE_ITALIC] = {SERIF ", Italic", 1.15},
    [RS_TYPEFACE_TUPLET] = {SERIF ", Bold Italic", 1.2},
};

typedef struct {
  PangoFontDescription *font; /* NULL until it is first used */
  double scale;
  GHashTable *texts;
} Face;

struct RsLettering {
  PangoContext *context;
  Face faces[RS_TYPEFACE_COUNT];
};

static void text_free(void *data) {
  RsText *text = data;
  g_object_unref(text->layout);
  g_free(text);
}

RsLettering *rs_lettering_new(void) {
  RsLettering *self = g_new0(RsLettering, 1);
  self->context = pango_font_map_create_context(pango_cairo_font_map_get_default());
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options(self->context, options);
  cairo_font_options_destroy(options);
  pango_context_set_round_glyph_positions(self->context, FALSE);
  return self;
}

void rs_lettering_free(RsLettering *self) {
  for (RsTypeface i = 0; i < RS_TYPEFACE_COUNT; i++) {
    g_clear_pointer(&self->faces[i].texts, g_hash_table_unref);
    g_clear_pointer(&self->faces[i].font, pango_font_description_free);
  }
  g_object_unref(self->context);
  g_free(self);
}

double rs_typeface_height(RsTypeface typeface) {
  return typefaces[typeface].capital_height;
}

static PangoLayout *layout_new(const RsLettering *self, const Face *face, const char *text) {
  PangoLayout *layout = pango_layout_new(self->context);
  pango_layout_set_font_description(layout, face->font);
  pango_layout_set_text(layout, text, -1);
  return layout;
}

static Face *get_face(RsLettering *self, RsTypeface typeface) {
  Face *face = &self->faces[typeface];
  if (face->font)
    return face;
  face->font = pango_font_description_from_string(typefaces[typeface].font);
  pango_font_description_set_absolute_size(face->font, SHAPING_SIZE);
  face->texts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, text_free);
  g_autoptr(PangoLayout) sample = layout_new(self, face, "H");
  PangoRectangle ink;
  pango_layout_get_extents(sample, &ink, NULL);
  face->scale = rs_typeface_height(typeface) * PANGO_SCALE / MAX(ink.height, SHAPING_SIZE / 2);
  return face;
}

static const RsText *remember(Face *face, const char *key, PangoLayout *layout) {
  PangoRectangle ink;
  PangoRectangle logical;
  pango_layout_get_extents(layout, &ink, &logical);
  int top = ink.y - pango_layout_get_baseline(layout);
  double unit = face->scale / PANGO_SCALE;
  RsText *text = g_new(RsText, 1);
  *text = (RsText){
      .width = logical.width * unit,
      .ink = rs_box_scaled((RsBox){ink.x, top, ink.x + ink.width, top + ink.height}, unit),
      .layout = layout,
      .scale = face->scale,
  };
  g_hash_table_insert(face->texts, g_strdup(key), text);
  return text;
}

const RsText *rs_lettering_text(RsLettering *self, RsTypeface typeface, const char *text) {
  Face *face = get_face(self, typeface);
  const RsText *known = g_hash_table_lookup(face->texts, text);
  return known ? known : remember(face, text, layout_new(self, face, text));
}

const RsText *rs_lettering_number(RsLettering *self, RsTypeface typeface, int number) {
  char digits[16];
  g_snprintf(digits, sizeof digits, "%d", number);
  return rs_lettering_text(self, typeface, digits);
}

static const RsText *fit_text(RsLettering *self, RsTypeface typeface, const char *text,
                              double width, int max_lines, PangoAlignment alignment) {
  Face *face = get_face(self, typeface);
  int units = pango_units_from_double(width / face->scale);
  g_autofree char *key = g_strdup_printf("%d %d %d\n%s", units, max_lines, alignment, text);
  const RsText *known = g_hash_table_lookup(face->texts, key);
  if (known)
    return known;
  PangoLayout *layout = layout_new(self, face, text);
  pango_layout_set_width(layout, units);
  pango_layout_set_height(layout, -max_lines);
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_alignment(layout, alignment);
  pango_layout_set_auto_dir(layout, alignment == PANGO_ALIGN_CENTER);
  return remember(face, key, layout);
}

const RsText *rs_lettering_paragraph(RsLettering *self, RsTypeface typeface, const char *text,
                                     double width, int max_lines) {
  return fit_text(self, typeface, text, width, max_lines, PANGO_ALIGN_CENTER);
}

const RsText *rs_lettering_line(RsLettering *self, RsTypeface typeface, const char *text,
                                double width) {
  return fit_text(self, typeface, text, width, 1, PANGO_ALIGN_LEFT);
}

void rs_text_show(const RsText *self, cairo_t *cr, RsPoint origin) {
  cairo_save(cr);
  cairo_translate(cr, origin.x, origin.y);
  cairo_scale(cr, self->scale, self->scale);
  cairo_move_to(cr, 0, -pango_units_to_double(pango_layout_get_baseline(self->layout)));
  pango_cairo_show_layout(cr, self->layout);
  cairo_restore(cr);
  cairo_new_path(cr);
}
