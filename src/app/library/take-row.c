/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/library/take-row.h"

#include "app/corrections/editor-description.h"
#include "app/model/settings.h"
#include "app/widgets/labels.h"
#include "config.h"

#include <glib/gi18n.h>

#define SECONDS_A_DAY (24 * 3600)
#define PREVIEW_MARGIN 6.0
#define PREVIEW_DOT_RADIUS 1.3
/* So that a riff on two neighbouring notes does not fill the height. */
#define PREVIEW_LEAST_SEMITONES 12

struct _RsTakeRow {
  GtkBox parent_instance;
  GtkDrawingArea *preview;
  GtkLabel *title;
  GtkLabel *music;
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

static char *describe_time_left(const RsEntry *entry) {
  gint64 days_gone = (g_get_real_time() / G_USEC_PER_SEC - entry->deleted) / SECONDS_A_DAY;
  int days = (int)CLAMP(RS_KEEP_DELETED_DAYS - days_gone, 1, RS_KEEP_DELETED_DAYS);
  return g_strdup_printf(ngettext("%d day left", "%d days left", days), days);
}

static char *describe(const RsEntry *entry) {
  g_autofree char *length = rs_describe_time(entry->duration_seconds, 0);
  if (entry->deleted) {
    g_autofree char *left = describe_time_left(entry);
    return g_strdup_printf("%s · %s", length, left);
  }
  if (entry->state == RS_ENTRY_UNREADABLE)
    return g_strdup(_("Cannot be opened"));
  if (entry->state == RS_ENTRY_IN_USE)
    return g_strdup(_("In progress…"));
  if (entry->state == RS_ENTRY_UNFINISHED)
    return g_strdup(_("Not transcribed yet"));
  g_autofree char *date = rs_label_for_date(entry->created);
  return g_strdup_printf("%s · %s", date, length);
}

static const RsIdeaOutline *find_longest(const GArray *ideas) {
  const RsIdeaOutline *longest = &g_array_index(ideas, RsIdeaOutline, 0);
  for (guint i = 1; i < ideas->len; i++) {
    const RsIdeaOutline *idea = &g_array_index(ideas, RsIdeaOutline, i);
    if (idea->span.end_seconds - idea->span.start_seconds >
        longest->span.end_seconds - longest->span.start_seconds)
      longest = idea;
  }
  return longest;
}

/* The key and tempo of the longest idea, and how many there are. NULL while they are unknown. */
static char *describe_music(const RsEntry *entry) {
  if (entry->state != RS_ENTRY_READY || !entry->ideas || entry->ideas->len == 0)
    return NULL;
  const RsIdeaOutline *idea = find_longest(entry->ideas);
  g_autofree char *key = rs_label_for_key(idea->key);
  g_autofree char *tempo =
      idea->tempo > 0 ? g_strdup_printf(_("%.0f BPM"), idea->tempo) : g_strdup(_("Freely"));
  guint count = entry->ideas->len;
  g_autofree char *ideas =
      count > 1 ? g_strdup_printf(ngettext("%u idea", "%u ideas", count), count) : NULL;
  return g_strjoin(" · ", key, tempo, ideas, NULL);
}

static void update(RsTakeRow *self) {
  if (!self->item)
    return;
  const RsEntry *entry = rs_take_item_get_entry(self->item);
  g_autofree char *music = describe_music(entry);
  gtk_label_set_text(self->music, music);
  gtk_widget_set_visible(GTK_WIDGET(self->music), music != NULL);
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
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, music);
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, details);
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, star);
  gtk_widget_class_bind_template_child(widget_class, RsTakeRow, warning);
}

static void rs_take_row_init(RsTakeRow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_drawing_area_set_draw_func(self->preview, draw_preview, self, NULL);
  g_signal_connect_object(rs_settings_get(), "changed", G_CALLBACK(update), self,
                          G_CONNECT_SWAPPED);
}
