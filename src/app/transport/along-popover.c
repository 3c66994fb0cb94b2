/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/transport/along-popover.h"

#include "app/model/settings.h"
#include "app/transport/along-parts.h"
#include "app/widgets/labels.h"
#include "app/widgets/properties.h"
#include "config.h"

struct _RsAlongPopover {
  GtkPopover parent_instance;
  GtkBox *parts_box;
  GtkAdjustment *speed;
  GtkLabel *speed_label;
  GtkAdjustment *volume;
  GtkAdjustment *count_in;
  GtkWidget *start_button;
  GtkCheckButton *choices[RS_ALONG_PARTS];
  GtkLabel *descriptions[RS_ALONG_PARTS];
  RsDocument *document;
};

enum { PROP_DOCUMENT = 1 };

G_DEFINE_FINAL_TYPE(RsAlongPopover, rs_along_popover, GTK_TYPE_POPOVER)

static void offer_parts(RsAlongPopover *self) {
  if (!self->document)
    return;
  for (RsAlongPart part = 0; part < RS_ALONG_PARTS; part++) {
    bool offered = rs_along_part_is_offered(self->document, part);
    gtk_widget_set_visible(GTK_WIDGET(self->choices[part]), offered);
    if (!offered)
      continue;
    g_autofree char *text = rs_along_part_describe(self->document, part);
    gtk_label_set_text(self->descriptions[part], text);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->choices[part]),
                                   GTK_ACCESSIBLE_PROPERTY_LABEL, text, -1);
  }
  gtk_check_button_set_active(self->choices[rs_along_part_choose(self->document)], TRUE);
}

static void on_shown(RsAlongPopover *self) {
  offer_parts(self);
  gtk_widget_grab_focus(self->start_button);
}

static void on_start(RsAlongPopover *self) {
  gtk_popover_popdown(GTK_POPOVER(self));
  for (RsAlongPart part = 0; part < RS_ALONG_PARTS; part++)
    if (gtk_check_button_get_active(self->choices[part]))
      gtk_widget_activate_action(GTK_WIDGET(self), "win.play-along-with", "s",
                                 rs_along_part_id(part));
}

static void show_speed(RsAlongPopover *self) {
  g_autofree char *text = rs_label_for_percent(gtk_adjustment_get_value(self->speed));
  gtk_label_set_text(self->speed_label, text);
}

/* A speed was chosen for one take, and a backing that is used again already has it. */
static void on_changed(RsAlongPopover *self, guint change) {
  if (!(change & RS_CHANGE_OPENED))
    return;
  gtk_popover_popdown(GTK_POPOVER(self));
  gtk_adjustment_set_value(self->speed, 100);
}

static void set_document(RsAlongPopover *self, RsDocument *document) {
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_set_object(&self->document, document);
  if (document)
    g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  set_document(RS_ALONG_POPOVER(object), g_value_get_object(value));
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  g_value_set_object(value, RS_ALONG_POPOVER(object)->document);
}

static void dispose(GObject *object) {
  set_document(RS_ALONG_POPOVER(object), NULL);
  G_OBJECT_CLASS(rs_along_popover_parent_class)->dispose(object);
}

static void rs_along_popover_class_init(RsAlongPopoverClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  rs_install_document_property(object_class, PROP_DOCUMENT);

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              RS_RESOURCE_PATH "/ui/along-popover.ui");
  gtk_widget_class_bind_template_child(widget_class, RsAlongPopover, parts_box);
  gtk_widget_class_bind_template_child(widget_class, RsAlongPopover, speed);
  gtk_widget_class_bind_template_child(widget_class, RsAlongPopover, speed_label);
  gtk_widget_class_bind_template_child(widget_class, RsAlongPopover, volume);
  gtk_widget_class_bind_template_child(widget_class, RsAlongPopover, count_in);
  gtk_widget_class_bind_template_child(widget_class, RsAlongPopover, start_button);
  gtk_widget_class_bind_template_callback(widget_class, on_shown);
  gtk_widget_class_bind_template_callback(widget_class, on_start);
  gtk_widget_class_bind_template_callback(widget_class, show_speed);
}

static void rs_along_popover_init(RsAlongPopover *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
  for (RsAlongPart part = 0; part < RS_ALONG_PARTS; part++) {
    self->descriptions[part] = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0f, "ellipsize",
                                            PANGO_ELLIPSIZE_MIDDLE, "max-width-chars", 34, NULL);
    self->choices[part] = g_object_new(GTK_TYPE_CHECK_BUTTON, "child", self->descriptions[part],
                                       "group", self->choices[0], "focus-on-click", FALSE, NULL);
    gtk_box_append(self->parts_box, GTK_WIDGET(self->choices[part]));
  }
  GSettings *settings = rs_settings_get();
  g_settings_bind(settings, "backing-speed", self->speed, "value", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(settings, "backing-volume", self->volume, "value", G_SETTINGS_BIND_DEFAULT);
  g_settings_bind(settings, "backing-count-in", self->count_in, "value", G_SETTINGS_BIND_DEFAULT);
  show_speed(self);
}
