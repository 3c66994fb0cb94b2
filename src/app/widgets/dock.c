/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/widgets/dock.h"

#include <glib/gi18n.h>

#define MOST_PANELS 4
#define LEAST_PAGE_HEIGHT 120
#define KEY_STEP 24
#define GRIP_SLACK 3 /* the handle can be grabbed this far outside itself */

struct _RsDock {
  GtkWidget parent_instance;
  GtkWidget *handle;
  GtkWidget *unfold_button;
  int page_height;
  int panels_height;
  int shown_height; /* that the panels have now */
  int drag_start_height;
};

/* The panels from `first` on, either in a row or one under the other. */
typedef struct {
  GtkWidget *widgets[MOST_PANELS];
  int least[MOST_PANELS]; /* height */
  int natural[MOST_PANELS];
  int natural_width[MOST_PANELS];
  int count;
  int first;
  bool in_row;
} Panels;

enum { PROP_PAGE_HEIGHT = 1, PROP_PANELS_HEIGHT };

G_DEFINE_FINAL_TYPE(RsDock, rs_dock, GTK_TYPE_WIDGET)

static GtkWidget *get_page(RsDock *self) {
  return gtk_widget_get_next_sibling(self->unfold_button);
}

static int get_least(GtkWidget *widget, GtkOrientation orientation) {
  int least = 0;
  gtk_widget_measure(widget, orientation, -1, &least, NULL, NULL, NULL);
  return least;
}

static Panels measure_panels(RsDock *self) {
  Panels panels = {0};
  for (GtkWidget *child = gtk_widget_get_next_sibling(get_page(self));
       child && panels.count < MOST_PANELS; child = gtk_widget_get_next_sibling(child)) {
    if (!gtk_widget_get_visible(child))
      continue;
    int i = panels.count++;
    panels.widgets[i] = child;
    gtk_widget_measure(child, GTK_ORIENTATION_HORIZONTAL, -1, NULL, &panels.natural_width[i], NULL,
                       NULL);
    gtk_widget_measure(child, GTK_ORIENTATION_VERTICAL, -1, &panels.least[i], &panels.natural[i],
                       NULL, NULL);
  }
  return panels;
}

static int sum(const Panels *panels, const int *sizes) {
  int total = 0;
  for (int i = panels->first; i < panels->count; i++)
    total += sizes[i];
  return total;
}

static int largest(const Panels *panels, const int *sizes) {
  int most = 0;
  for (int i = panels->first; i < panels->count; i++)
    most = MAX(most, sizes[i]);
  return most;
}

static bool can_stand_in_row(const Panels *panels, int width) {
  return sum(panels, panels->natural_width) <= width;
}

/* Folds as few as it must. */
static void fit_panels(Panels *panels, int width, int height) {
  for (; sum(panels, panels->least) > MAX(height, 0); panels->first++) {
    panels->in_row = can_stand_in_row(panels, width) && largest(panels, panels->least) <= height;
    if (panels->in_row)
      return;
  }
}

static void place(GtkWidget *widget, int x, int y, int width, int height) {
  width = MAX(width, get_least(widget, GTK_ORIENTATION_HORIZONTAL));
  gtk_widget_size_allocate(widget, &(GtkAllocation){x, y, width, height}, -1);
}

/* What is over their least sizes is shared in proportion to their natural ones. */
static void place_panels(const Panels *panels, int top, int width, int height) {
  const int *weights = panels->in_row ? panels->natural_width : panels->natural;
  int weight_left = sum(panels, weights);
  int spare = panels->in_row ? width : height - sum(panels, panels->least);
  int at = 0;
  for (int i = panels->first; i < panels->count; i++) {
    int share = spare * weights[i] / MAX(weight_left, 1);
    spare -= share;
    weight_left -= weights[i];
    int size = panels->in_row ? share : panels->least[i] + share;
    if (panels->in_row)
      place(panels->widgets[i], at, top, size, height);
    else
      place(panels->widgets[i], 0, top + at, width, size);
    at += size;
  }
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  RsDock *self = RS_DOCK(widget);
  Panels panels = measure_panels(self);
  int least_page = MAX(LEAST_PAGE_HEIGHT, get_least(get_page(self), GTK_ORIENTATION_VERTICAL));
  int room = height - get_least(self->handle, GTK_ORIENTATION_VERTICAL);
  int wanted = self->panels_height == RS_DOCK_AUTOMATIC
                   ? MIN(sum(&panels, panels.natural), room - self->page_height)
                   : self->panels_height;
  wanted = MIN(wanted, room - least_page);
  fit_panels(&panels, width, wanted);

  bool open = panels.first < panels.count;
  self->shown_height = open ? wanted : 0;
  GtkWidget *divider = open ? self->handle : panels.count > 0 ? self->unfold_button : NULL;
  gtk_widget_set_child_visible(self->handle, divider == self->handle);
  gtk_widget_set_child_visible(self->unfold_button, divider == self->unfold_button);
  for (int i = 0; i < panels.count; i++)
    gtk_widget_set_child_visible(panels.widgets[i], i >= panels.first);

  int top = height - self->shown_height;
  int thickness = divider ? get_least(divider, GTK_ORIENTATION_VERTICAL) : 0;
  place(get_page(self), 0, 0, width, top - thickness);
  if (divider)
    place(divider, 0, top - thickness, width, thickness);
  place_panels(&panels, top, width, self->shown_height);
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline) {
  RsDock *self = RS_DOCK(widget);
  *minimum = get_least(get_page(self), orientation);
  if (orientation == GTK_ORIENTATION_VERTICAL)
    *minimum = MAX(*minimum, LEAST_PAGE_HEIGHT) + get_least(self->unfold_button, orientation);
  *natural = *minimum;
}

static void set_panels_height(RsDock *self, int height) {
  g_object_set(self, "panels-height", height, NULL);
}

void rs_dock_unfold(RsDock *self) {
  int width = gtk_widget_get_width(GTK_WIDGET(self));
  Panels panels = measure_panels(self);
  int needed = can_stand_in_row(&panels, width) ? largest(&panels, panels.least)
                                                : sum(&panels, panels.least);
  int left = gtk_widget_get_height(GTK_WIDGET(self)) - self->page_height -
             get_least(self->handle, GTK_ORIENTATION_VERTICAL);
  if (width > 0 && needed > (self->panels_height == RS_DOCK_AUTOMATIC ? left : self->panels_height))
    set_panels_height(self, needed > left ? needed : RS_DOCK_AUTOMATIC);
}

/* The gesture is the dock's, since the handle moves under the pointer. */
static void on_drag_begin(RsDock *self, double x, double y, GtkGesture *gesture) {
  graphene_rect_t grip;
  bool held = self->shown_height > 0 &&
              gtk_widget_compute_bounds(self->handle, GTK_WIDGET(self), &grip) &&
              y >= grip.origin.y - GRIP_SLACK && y <= grip.origin.y + grip.size.height;
  self->drag_start_height = self->shown_height;
  gtk_gesture_set_state(gesture, held ? GTK_EVENT_SEQUENCE_CLAIMED : GTK_EVENT_SEQUENCE_DENIED);
}

static void on_drag_update(RsDock *self, double dx, double dy) {
  set_panels_height(self, MAX(self->drag_start_height - (int)dy, 0));
}

static gboolean on_key(RsDock *self, guint key) {
  if (key != GDK_KEY_Up && key != GDK_KEY_Down)
    return GDK_EVENT_PROPAGATE;
  set_panels_height(self, MAX(self->shown_height + (key == GDK_KEY_Up ? KEY_STEP : -KEY_STEP), 0));
  return GDK_EVENT_STOP;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsDock *self = RS_DOCK(object);
  *(id == PROP_PAGE_HEIGHT ? &self->page_height : &self->panels_height) = g_value_get_int(value);
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsDock *self = RS_DOCK(object);
  g_value_set_int(value, id == PROP_PAGE_HEIGHT ? self->page_height : self->panels_height);
}

static void dispose(GObject *object) {
  GtkWidget *child;
  while ((child = gtk_widget_get_first_child(GTK_WIDGET(object))))
    gtk_widget_unparent(child);
  G_OBJECT_CLASS(rs_dock_parent_class)->dispose(object);
}

static GtkSizeRequestMode get_request_mode(GtkWidget *widget) {
  return GTK_SIZE_REQUEST_CONSTANT_SIZE;
}

static void rs_dock_class_init(RsDockClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  g_object_class_install_property(
      object_class, PROP_PAGE_HEIGHT,
      g_param_spec_int("page-height", NULL, NULL, 0, G_MAXINT, 0, G_PARAM_READWRITE));
  g_object_class_install_property(object_class, PROP_PANELS_HEIGHT,
                                  g_param_spec_int("panels-height", NULL, NULL, RS_DOCK_AUTOMATIC,
                                                   G_MAXINT, RS_DOCK_AUTOMATIC, G_PARAM_READWRITE));

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  widget_class->get_request_mode = get_request_mode;
  widget_class->measure = measure;
  widget_class->size_allocate = size_allocate;
  gtk_widget_class_set_css_name(widget_class, "dock");
}

static void adopt(RsDock *self, GtkWidget *child, const char *label) {
  gtk_widget_set_tooltip_text(child, label);
  gtk_accessible_update_property(GTK_ACCESSIBLE(child), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
  gtk_widget_set_parent(child, GTK_WIDGET(self));
}

static void rs_dock_init(RsDock *self) {
  self->panels_height = RS_DOCK_AUTOMATIC;
  self->handle = g_object_new(GTK_TYPE_SEPARATOR, "focusable", TRUE, NULL);
  gtk_widget_set_cursor_from_name(self->handle, "row-resize");
  adopt(self, self->handle, _("Resize the Panels"));
  GtkEventController *keys = gtk_event_controller_key_new();
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
  gtk_widget_add_controller(self->handle, keys);

  self->unfold_button = g_object_new(GTK_TYPE_BUTTON, "icon-name", "pan-up-symbolic", "has-frame",
                                     FALSE, "focus-on-click", FALSE, NULL);
  adopt(self, self->unfold_button, _("Show the Panels"));
  g_signal_connect_swapped(self->unfold_button, "clicked", G_CALLBACK(rs_dock_unfold), self);

  GtkEventController *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new());
  gtk_event_controller_set_propagation_phase(drag, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
  gtk_widget_add_controller(GTK_WIDGET(self), drag);
}
