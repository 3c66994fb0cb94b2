/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/width-bin.h"

/* A phone, and the room that the wide layout needs in any of our languages. */
#define NARROWEST 360
#define WIDE 720
/* The default window beside its sidebar has this much. */
#define SPACIOUS 940

struct _RsWidthBin {
  AdwBin parent_instance;
  bool narrow;
  bool spacious;
  guint notify_source;
};

G_DEFINE_FINAL_TYPE(RsWidthBin, rs_width_bin, ADW_TYPE_BIN)

enum { PROP_NARROW = 1, PROP_SPACIOUS };

static int get_least_width(GtkWidget *child) {
  int least = 0;
  gtk_widget_measure(child, GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL, NULL, NULL);
  return least;
}

static GtkSizeRequestMode rs_width_bin_get_request_mode(GtkWidget *widget) {
  return GTK_SIZE_REQUEST_CONSTANT_SIZE;
}

static void rs_width_bin_measure(GtkWidget *widget, GtkOrientation orientation, int for_size,
                                 int *minimum, int *natural, int *minimum_baseline,
                                 int *natural_baseline) {
  GtkWidget *child = adw_bin_get_child(ADW_BIN(widget));
  if (orientation == GTK_ORIENTATION_HORIZONTAL) {
    *minimum = NARROWEST;
    *natural = WIDE;
  } else {
    int width = MAX(NARROWEST, get_least_width(child));
    gtk_widget_measure(child, orientation, width, minimum, natural, NULL, NULL);
  }
}

static gboolean notify_width(gpointer data) {
  RsWidthBin *self = data;
  self->notify_source = 0;
  g_object_notify(G_OBJECT(self), "narrow");
  g_object_notify(G_OBJECT(self), "spacious");
  return G_SOURCE_REMOVE;
}

static void rs_width_bin_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  RsWidthBin *self = RS_WIDTH_BIN(widget);
  GtkWidget *child = adw_bin_get_child(ADW_BIN(widget));
  gtk_widget_allocate(child, MAX(width, get_least_width(child)), height, baseline, NULL);

  if (self->narrow == (width < WIDE) && self->spacious == (width >= SPACIOUS))
    return;
  self->narrow = width < WIDE;
  self->spacious = width >= SPACIOUS;
  if (!self->notify_source) /* widgets must not change while they are being allocated */
    self->notify_source = g_idle_add_full(G_PRIORITY_HIGH, notify_width, self, NULL);
}

static void rs_width_bin_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsWidthBin *self = RS_WIDTH_BIN(object);
  g_value_set_boolean(value, id == PROP_NARROW ? self->narrow : self->spacious);
}

static void rs_width_bin_dispose(GObject *object) {
  g_clear_handle_id(&RS_WIDTH_BIN(object)->notify_source, g_source_remove);
  G_OBJECT_CLASS(rs_width_bin_parent_class)->dispose(object);
}

static void rs_width_bin_class_init(RsWidthBinClass *klass) {
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  object_class->get_property = rs_width_bin_get_property;
  object_class->dispose = rs_width_bin_dispose;
  g_object_class_install_property(
      object_class, PROP_NARROW,
      g_param_spec_boolean("narrow", NULL, NULL, FALSE, G_PARAM_READABLE));
  g_object_class_install_property(
      object_class, PROP_SPACIOUS,
      g_param_spec_boolean("spacious", NULL, NULL, FALSE, G_PARAM_READABLE));

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
  widget_class->get_request_mode = rs_width_bin_get_request_mode;
  widget_class->measure = rs_width_bin_measure;
  widget_class->size_allocate = rs_width_bin_size_allocate;
}

static void rs_width_bin_init(RsWidthBin *self) {
  gtk_widget_set_layout_manager(GTK_WIDGET(self), NULL);
  gtk_widget_set_overflow(GTK_WIDGET(self), GTK_OVERFLOW_HIDDEN);
}
