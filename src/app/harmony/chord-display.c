/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/harmony/chord-display.h"

#include "app/harmony/chord-label.h"
#include "app/harmony/chord-popover.h"
#include "app/model/document.h"
#include "app/widgets/properties.h"
#include "config.h"
#include "music/backing.h"
#include "transcribe/harmony/chords.h"

#include <glib/gi18n.h>

/* A selected chord's first note may begin this much before its name does. */
#define EARLY_SECONDS 0.05

struct _RsChordDisplay {
  GtkWidget parent_instance;
  GtkWidget *button;
  GtkWidget *name;
  GtkWidget *popover;
  GtkWidget *list;
  GtkWidget *nothing;
  GtkWidget *type_name;
  GtkWidget *entry_popover;
  RsDocument *document;
  RsNoteNames names;
  bool degrees;
  RsChord heard[RS_CHORD_READINGS];
  int heard_count;
  RsChord listed[RS_CHORD_READINGS];
  RsChordSpan span; /* that the list would correct; empty for none */
};

enum { PROP_DOCUMENT = 1, PROP_SOLFEGE, PROP_DEGREES };

G_DEFINE_FINAL_TYPE(RsChordDisplay, rs_chord_display, GTK_TYPE_WIDGET)

static RsChordSpan *span_at(const RsTake *take, double seconds) {
  for (guint i = take->chords->len; i-- > 0;) {
    RsChordSpan *span = &g_array_index(take->chords, RsChordSpan, i);
    if (span->start_seconds <= seconds)
      return seconds < span->end_seconds ? span : NULL;
  }
  return NULL;
}

static RsChordSpan span_under_cursor(RsChordDisplay *self) {
  const RsChordSpan *span = span_at(rs_document_get_take(self->document),
                                    rs_document_get_cursor(self->document) + EARLY_SECONDS);
  return span ? *span : (RsChordSpan){0};
}

static bool is_live(RsChordDisplay *self) {
  return self->heard_count > 0 || rs_document_is_recording(self->document);
}

static char *name_of(RsChordDisplay *self, RsChord chord) {
  const RsTake *take = rs_document_get_take(self->document);
  RsKey key = rs_take_idea_at(take, rs_document_get_cursor(self->document) + EARLY_SECONDS)->key;
  return self->degrees ? rs_chord_degree(chord, key) : rs_chord_name(chord, key, self->names);
}

static int find_readings(RsChordDisplay *self) {
  self->span = is_live(self) ? (RsChordSpan){0} : span_under_cursor(self);
  if (is_live(self)) {
    memcpy(self->listed, self->heard, sizeof self->listed);
    return self->heard_count;
  }
  RsChord others[RS_CHORD_READINGS];
  int other_count =
      rs_chords_readings(rs_document_get_take(self->document), self->span.start_seconds,
                         self->span.end_seconds, others, RS_CHORD_READINGS);
  int count = 0;
  if (self->span.chord.quality != RS_CHORD_NONE)
    self->listed[count++] = self->span.chord;
  for (int i = 0; i < other_count && count < RS_CHORD_READINGS; i++)
    if (!rs_chord_equal(others[i], self->span.chord))
      self->listed[count++] = others[i];
  return count;
}

static void fill_list(RsChordDisplay *self) {
  if (!self->document)
    return;
  int count = find_readings(self);
  bool correctable = self->span.end_seconds > self->span.start_seconds;
  for (int i = 0; i < RS_CHORD_READINGS; i++) {
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(GTK_LIST_BOX(self->list), i);
    g_autofree char *name = i < count ? name_of(self, self->listed[i]) : NULL;
    gtk_label_set_text(GTK_LABEL(gtk_list_box_row_get_child(row)), name ? name : "");
    gtk_list_box_row_set_activatable(row, correctable);
    gtk_widget_set_visible(GTK_WIDGET(row), i < count);
  }
  gtk_widget_set_visible(self->list, count > 0);
  gtk_widget_set_visible(self->nothing, count == 0);
  gtk_widget_set_visible(self->type_name, correctable);
}

static void update(RsChordDisplay *self) {
  if (!self->document)
    return;
  bool along = rs_document_is_recording(self->document) &&
               rs_take_has_backing_chords(rs_document_get_take(self->document));
  RsChord chord = along || !is_live(self) ? span_under_cursor(self).chord
                  : self->heard_count     ? self->heard[0]
                                          : (RsChord){RS_CHORD_NONE};
  bool none = chord.quality == RS_CHORD_NONE;
  g_autofree char *name = none ? g_strdup(_("No chord")) : name_of(self, chord);
  if (g_str_equal(name, gtk_label_get_text(GTK_LABEL(self->name))))
    return;
  rs_chord_label_show(self->name, name, !none);
  g_autofree char *spoken = none ? g_strdup(name) : g_strdup_printf(_("Chord: %s"), name);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 spoken, -1);
  /* A list that is open for correcting stays with its chord while the cursor moves on. */
  if (gtk_widget_get_visible(self->popover) && self->span.end_seconds == 0)
    fill_list(self);
}

void rs_chord_display_show_event(RsChordDisplay *self, const RsEvent *event) {
  g_return_if_fail(RS_IS_CHORD_DISPLAY(self));
  if (event->kind != RS_EVENT_CHORD)
    return;
  memcpy(self->heard, event->readings, sizeof self->heard);
  self->heard_count = event->reading_count;
  update(self);
}

static void forget_heard(RsChordDisplay *self) {
  self->heard_count = 0;
  update(self);
}

static void on_changed(RsChordDisplay *self, guint change) {
  if (change & RS_CHANGE_OPENED) {
    gtk_popover_popdown(GTK_POPOVER(self->popover));
    gtk_popover_popdown(GTK_POPOVER(self->entry_popover));
    self->heard_count = 0;
  }
  update(self);
}

static void on_reading_chosen(RsChordDisplay *self, GtkListBoxRow *row) {
  gtk_popover_popdown(GTK_POPOVER(self->popover));
  RsChordSpan *span = span_at(rs_document_begin_edit(self->document),
                              (self->span.start_seconds + self->span.end_seconds) / 2);
  if (span) {
    span->chord = self->listed[gtk_list_box_row_get_index(row)];
    span->edited = true;
  }
  rs_document_end_edit(self->document);
}

static void on_type_name(RsChordDisplay *self) {
  gtk_popover_popdown(GTK_POPOVER(self->popover));
  rs_chord_popover_open(RS_CHORD_POPOVER(self->entry_popover), self->span);
}

static void set_document(RsChordDisplay *self, RsDocument *document) {
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_clear_pointer(&self->entry_popover, gtk_widget_unparent);
  g_set_object(&self->document, document);
  if (!document)
    return;
  self->entry_popover = rs_chord_popover_new(document);
  gtk_popover_set_position(GTK_POPOVER(self->entry_popover), GTK_POS_TOP);
  gtk_widget_set_parent(self->entry_popover, GTK_WIDGET(self));
  g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(document, "cursor-changed", G_CALLBACK(update), self);
  g_signal_connect_swapped(document, "heard", G_CALLBACK(rs_chord_display_show_event), self);
  g_signal_connect_swapped(document, "selection-changed", G_CALLBACK(forget_heard), self);
  g_signal_connect_swapped(document, "notify::playing", G_CALLBACK(forget_heard), self);
  g_signal_connect_swapped(document, "notify::recording", G_CALLBACK(forget_heard), self);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsChordDisplay *self = RS_CHORD_DISPLAY(object);
  if (id == PROP_DOCUMENT)
    set_document(self, g_value_get_object(value));
  else if (id == PROP_SOLFEGE)
    self->names = g_value_get_boolean(value) ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS;
  else
    self->degrees = g_value_get_boolean(value);
  update(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsChordDisplay *self = RS_CHORD_DISPLAY(object);
  if (id == PROP_DOCUMENT)
    g_value_set_object(value, self->document);
  else
    g_value_set_boolean(value,
                        id == PROP_SOLFEGE ? self->names == RS_NOTE_NAMES_SOLFEGE : self->degrees);
}

static void dispose(GObject *object) {
  RsChordDisplay *self = RS_CHORD_DISPLAY(object);
  set_document(self, NULL);
  g_clear_pointer(&self->button, gtk_widget_unparent);
  G_OBJECT_CLASS(rs_chord_display_parent_class)->dispose(object);
}

static void rs_chord_display_class_init(RsChordDisplayClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  rs_install_document_property(object_class, PROP_DOCUMENT);
  rs_install_flag_property(object_class, PROP_SOLFEGE, "solfege");
  rs_install_flag_property(object_class, PROP_DEGREES, "degrees");

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  gtk_widget_class_set_layout_manager_type(widget_class, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/chord-display.ui");
  gtk_widget_class_bind_template_child(widget_class, RsChordDisplay, button);
  gtk_widget_class_bind_template_child(widget_class, RsChordDisplay, name);
  gtk_widget_class_bind_template_child(widget_class, RsChordDisplay, popover);
  gtk_widget_class_bind_template_child(widget_class, RsChordDisplay, list);
  gtk_widget_class_bind_template_child(widget_class, RsChordDisplay, nothing);
  gtk_widget_class_bind_template_child(widget_class, RsChordDisplay, type_name);
  gtk_widget_class_bind_template_callback(widget_class, fill_list);
  gtk_widget_class_bind_template_callback(widget_class, on_reading_chosen);
  gtk_widget_class_bind_template_callback(widget_class, on_type_name);
}

static void rs_chord_display_init(RsChordDisplay *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  for (int i = 0; i < RS_CHORD_READINGS; i++)
    gtk_list_box_append(GTK_LIST_BOX(self->list),
                        g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, NULL));
}
