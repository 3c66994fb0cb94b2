/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/harmony/chord-popover.h"

#include "app/model/settings.h"
#include "config.h"

struct _RsChordPopover {
  GtkPopover parent_instance;
  GtkWidget *entry;
  GtkWidget *problem;
  RsDocument *document;
  RsChordSpan span;
};

G_DEFINE_FINAL_TYPE(RsChordPopover, rs_chord_popover, GTK_TYPE_POPOVER)

/* Cuts back whatever was named in that time. */
static void put_span(RsTake *take, RsChordSpan named) {
  g_autoptr(GArray) old = g_array_copy(take->chords);
  g_array_set_size(take->chords, 0);
  for (guint i = 0; i < old->len; i++) {
    RsChordSpan before = g_array_index(old, RsChordSpan, i);
    before.end_seconds = MIN(before.end_seconds, named.start_seconds);
    if (before.start_seconds < before.end_seconds)
      g_array_append_val(take->chords, before);
  }
  g_array_append_val(take->chords, named);
  for (guint i = 0; i < old->len; i++) {
    RsChordSpan after = g_array_index(old, RsChordSpan, i);
    after.start_seconds = MAX(after.start_seconds, named.end_seconds);
    if (after.start_seconds < after.end_seconds)
      g_array_append_val(take->chords, after);
  }
}

static void show_problem(RsChordPopover *self, const char *problem) {
  gtk_label_set_text(GTK_LABEL(self->problem), problem ? problem : "");
  gtk_widget_set_visible(self->problem, problem != NULL);
  (problem ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(self->entry, "error");
}

static void on_typed(RsChordPopover *self) {
  show_problem(self, NULL);
}

static void on_apply(RsChordPopover *self) {
  g_autofree char *text =
      g_strstrip(rs_settings_read_note_names(gtk_editable_get_text(GTK_EDITABLE(self->entry))));
  RsChordSpan span = {self->span.start_seconds, self->span.end_seconds, .edited = true};
  g_autoptr(GError) error = NULL;
  if (*text && !rs_chord_parse(text, &span.chord, &error)) {
    show_problem(self, error->message);
    return;
  }
  gtk_popover_popdown(GTK_POPOVER(self));
  put_span(rs_document_begin_edit(self->document), span);
  rs_document_end_edit(self->document);
}

void rs_chord_popover_open(RsChordPopover *self, RsChordSpan span) {
  g_return_if_fail(RS_IS_CHORD_POPOVER(self));
  self->span = span;
  g_autofree char *name = rs_chord_name(
      span.chord, rs_take_idea_at(rs_document_get_take(self->document), span.start_seconds)->key,
      rs_settings_get_note_names());
  gtk_editable_set_text(GTK_EDITABLE(self->entry), span.chord.quality == RS_CHORD_NONE ? "" : name);
  show_problem(self, NULL);
  gtk_popover_popup(GTK_POPOVER(self));
  gtk_widget_grab_focus(self->entry);
}

GtkWidget *rs_chord_popover_new(RsDocument *document) {
  RsChordPopover *self = g_object_new(RS_TYPE_CHORD_POPOVER, NULL);
  self->document = g_object_ref(document);
  return GTK_WIDGET(self);
}

static void rs_chord_popover_dispose(GObject *object) {
  g_clear_object(&RS_CHORD_POPOVER(object)->document);
  G_OBJECT_CLASS(rs_chord_popover_parent_class)->dispose(object);
}

static void rs_chord_popover_class_init(RsChordPopoverClass *class) {
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->dispose = rs_chord_popover_dispose;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/chord-popover.ui");
  gtk_widget_class_bind_template_child(widget_class, RsChordPopover, entry);
  gtk_widget_class_bind_template_child(widget_class, RsChordPopover, problem);
  gtk_widget_class_bind_template_callback(widget_class, on_typed);
  gtk_widget_class_bind_template_callback(widget_class, on_apply);
}

static void rs_chord_popover_init(RsChordPopover *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}
