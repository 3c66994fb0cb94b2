/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/library/take-row.h"

#include "app/corrections/editor-description.h"
#include "app/widgets/labels.h"
#include "config.h"

#include <glib/gi18n.h>

#define PREVIEW_MARGIN 6.0
#define PREVIEW_DOT_RADIUS 1.3
/* So that a riff on two neighbouring notes does not fill the height. */
#define PREVIEW_LEAST_SEMITONES 12

struct _RsTakeRow {
  GtkBox parent_instance;
  GtkDrawingArea *preview;
  GtkLabel *title;
  GtkLabel *details;
  GtkWidget *star;
  GtkWidget *warning;
  RsTakeItem *item;
};

G_DEFINE_FINAL_TYPE(RsTakeRow, rs_take_row, GTK_TYPE_BOX)

static void draw_preview(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data) {
  RsTakeRow *self = data;
  if (!self->item)
    return;
  const RsEntry *entry = rs_take_item_get_entry(self->item);
  int lowest = RS_MAX_PITCH;
  int highest = 0;
  for (int i = 0; i < entry->preview_count; i++) {
    lowest = MIN(lowest, entry->preview[i].pitch);
    highest = MAX(highest, entry->preview[i].pitch);
  }
  double semitone = (height - 2 * PREVIEW_MARGIN) / MAX(highest - lowest, PREVIEW_LEAST_SEMITONES);

  GdkRGBA colour;
  gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(area)), &colour);
  gdk_cairo_set_source_rgba(cr, &colour);
  for (int i = 0; i < entry->preview_count; i++) {
    const RsPreviewNote *note = &entry->preview[i];
    cairo_new_sub_path(cr);
    cairo_arc(cr, PREVIEW_MARGIN + note->position * (width - 2 * PREVIEW_MARGIN),
              height / 2.0 - (note->pitch - (lowest + highest) / 2.0) * semitone,
              PREVIEW_DOT_RADIUS, 0, 2 * G_PI);
  }
  cairo_fill(cr);
}

static char *describe(const RsEntry *entry) {
  if (entry->state == RS_ENTRY_UNREADABLE)
    return g_strdup(_("Cannot be opened"));
  if (entry->state == RS_ENTRY_IN_USE)
    return g_strdup(_("In progress…"));
  if (entry->state == RS_ENTRY_UNFINISHED)
    return g_strdup(_("Not transcribed yet"));
  g_autofree char *date = rs_label_for_date(entry->created);
  g_autofree char *length = rs_describe_time(entry->duration_seconds, 0);
  return g_strdup_printf("%s · %s", date, length);
}

static void update(RsTakeRow *self) {
  const RsEntry *entry = rs_take_item_get_entry(self->item);
  g_autofree char *details = describe(entry);
  gtk_label_set_text(self->title, entry->title);
  gtk_label_set_text(self->details, details);
  gtk_widget_set_visible(self->star, entry->starred);
  gtk_widget_set_visible(self->warning, entry->state == RS_ENTRY_UNREADABLE);
  gtk_widget_queue_draw(GTK_WIDGET(self->preview));
}

void rs_take_row_set_item(RsTakeRow *self, RsTakeItem *item) {
  if (self->item)
    g_signal_handlers_disconnect_by_data(self->item, self);
  g_set_object(&self->item, item);
  if (!item)
    return;
  g_signal_connect_swapped(item, "changed", G_CALLBACK(update), self);
  update(self);
}

RsTakeItem *rs_take_row_get_item(RsTakeRow *self) {
  return self->item;
}

static void rs_take_row_dispose(GObject *object) {
  rs_take_row_set_item(RS_TAKE_ROW(object), NULL);
  G_OBJECT_CLASS(rs_take_row_parent_class)->dispose(object);
}

static void rs_take_row_class_init(RsTakeRowClass *klass) {
  G_OBJECT_CLASS(klass)->dispose = rs_take_row_dispose;
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/take-row.ui");
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, preview);
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, title);
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, details);
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, star);
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, warning);
}

static void rs_take_row_init(RsTakeRow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_drawing_area_set_draw_func(self->preview, draw_preview, self, NULL);
}
