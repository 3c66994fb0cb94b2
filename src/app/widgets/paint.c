/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/paint.h"

#include <math.h>

#define MOST_LABELS 256 /* that a widget keeps */

/* Set on a context whose widget is drawn without a GPU. */
static const cairo_user_data_key_t software_key;

void rs_paint_rounded_box(cairo_t *cr, double x, double y, double width, double height,
                          double radius) {
  radius = fmin(radius, fmin(width, height) / 2);
  cairo_new_sub_path(cr);
  cairo_arc(cr, x + width - radius, y + radius, radius, -G_PI_2, 0);
  cairo_arc(cr, x + width - radius, y + height - radius, radius, 0, G_PI_2);
  cairo_arc(cr, x + radius, y + height - radius, radius, G_PI_2, G_PI);
  cairo_arc(cr, x + radius, y + radius, radius, G_PI, 3 * G_PI_2);
  cairo_close_path(cr);
}

GdkRGBA rs_paint_get_colour(GtkWidget *widget, const char *name) {
  GtkStyleContext *style = gtk_widget_get_style_context(widget);
  GdkRGBA colour;
  if (!gtk_style_context_lookup_color(style, name, &colour))
    gtk_style_context_get_color(style, &colour);
  return colour;
}

void rs_paint_use_colour(GtkWidget *widget, cairo_t *cr, const char *name, double alpha) {
  GdkRGBA colour = rs_paint_get_colour(widget, name);
  cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, colour.alpha * alpha);
}

/* Shaping a label costs more than drawing it, so each widget keeps its layouts. They follow the
 * widget's font through its Pango context. */
static PangoLayout *get_label(GtkWidget *widget, const char *text, int size) {
  GHashTable *labels = g_object_get_data(G_OBJECT(widget), "rs-labels");
  if (!labels) {
    labels = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
    g_object_set_data_full(G_OBJECT(widget), "rs-labels", labels,
                           (GDestroyNotify)g_hash_table_unref);
  }
  g_autofree char *key = g_strdup_printf("%d %s", size, text);
  PangoLayout *layout = g_hash_table_lookup(labels, key);
  if (layout)
    return layout;
  if (g_hash_table_size(labels) == MOST_LABELS)
    g_hash_table_remove_all(labels);
  layout = gtk_widget_create_pango_layout(widget, text);
  g_autoptr(PangoFontDescription) font = pango_font_description_new();
  pango_font_description_set_weight(font, PANGO_WEIGHT_BOLD);
  pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  g_hash_table_insert(labels, g_steal_pointer(&key), layout);
  return layout;
}

void rs_paint_label(GtkWidget *widget, cairo_t *cr, const char *text, double x, double y,
                    double size, double room) {
  PangoLayout *layout = get_label(widget, text, (int)lround(size));
  PangoRectangle ink;
  pango_layout_get_pixel_extents(layout, &ink, NULL);
  const double capital_height = 0.72 * round(size);
  double scale = fmin(1, room / MAX(ink.width, 1));
  cairo_save(cr);
  cairo_translate(cr, x, round(y + scale * capital_height / 2));
  cairo_scale(cr, scale, scale);
  cairo_move_to(cr, -ink.x - ink.width / 2.0, 0);
  pango_cairo_show_layout_line(cr, pango_layout_get_line_readonly(layout, 0));
  cairo_restore(cr);
  cairo_new_path(cr);
}

cairo_t *rs_paint_begin_area(GtkWidget *widget, const graphene_rect_t *area) {
  graphene_rect_t box =
      GRAPHENE_RECT_INIT(0, 0, gtk_widget_get_width(widget), gtk_widget_get_height(widget));
  if (area)
    graphene_rect_round_extents(area, &box);
  int scale = gtk_widget_get_scale_factor(widget);
  cairo_surface_t *surface =
      cairo_image_surface_create(CAIRO_FORMAT_ARGB32, MAX((int)box.size.width, 1) * scale,
                                 MAX((int)box.size.height, 1) * scale);
  cairo_surface_set_device_scale(surface, scale, scale);
  cairo_surface_set_device_offset(surface, -box.origin.x * scale, -box.origin.y * scale);
  cairo_t *cr = cairo_create(surface);
  cairo_surface_destroy(surface);
  GtkNative *native = gtk_widget_get_native(widget);
  if (native && GSK_IS_CAIRO_RENDERER(gtk_native_get_renderer(native)))
    cairo_set_user_data(cr, &software_key, widget, NULL);
  return cr;
}

static GdkTexture *exchange_for_texture(cairo_t *cr) {
  cairo_surface_t *surface = cairo_get_target(cr);
  cairo_surface_flush(surface);
  int height = cairo_image_surface_get_height(surface);
  size_t stride = cairo_image_surface_get_stride(surface);
  g_autoptr(GBytes) pixels = g_bytes_new_with_free_func(
      cairo_image_surface_get_data(surface), stride * height, (GDestroyNotify)cairo_destroy, cr);
  return gdk_memory_texture_new(cairo_image_surface_get_width(surface), height, GDK_MEMORY_DEFAULT,
                                pixels, stride);
}

/* GTK's software renderer converts the whole of every texture in each frame, however little of the
 * window has changed. Of a Cairo node it draws only what has. */
static GskRenderNode *exchange_for_cairo_node(cairo_t *cr, const graphene_rect_t *bounds) {
  GskRenderNode *node = gsk_cairo_node_new(bounds);
  cairo_t *recorder = gsk_cairo_node_get_draw_context(node);
  cairo_set_source_surface(recorder, cairo_get_target(cr), 0, 0);
  cairo_paint(recorder);
  cairo_destroy(recorder);
  cairo_destroy(cr);
  return node;
}

GskRenderNode *rs_paint_end_area(cairo_t *cr) {
  double left, top, right, bottom;
  cairo_clip_extents(cr, &left, &top, &right, &bottom);
  graphene_rect_t bounds = GRAPHENE_RECT_INIT(left, top, right - left, bottom - top);
  if (cairo_get_user_data(cr, &software_key))
    return exchange_for_cairo_node(cr, &bounds);
  g_autoptr(GdkTexture) texture = exchange_for_texture(cr);
  return gsk_texture_node_new(texture, &bounds);
}

void rs_paint_forget(GskRenderNode **node) {
  g_clear_pointer(node, gsk_render_node_unref);
}
