/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/waveform/waveform.h"

#include "app/waveform/waveform-pointer.h"
#include "app/widgets/paint.h"
#include "app/widgets/properties.h"
#include "config.h"

#include <math.h>

#define LEAST_WIDTH 240
#define NATURAL_WIDTH 300
#define LEAST_HEIGHT 84
#define NATURAL_HEIGHT 114
/* While recording the picture stands still as it fills, and then moves on by half its width. It is
 * kept in tiles, so that only the newest part is drawn again. */
#define LIVE_SECONDS 8.0
#define LIVE_INTERVAL_SECONDS 0.08
#define TILE_WIDTH 48
#define MOST_TILES 96
#define CLOSEST_SECONDS 0.02 /* a pick's attack, and two cycles of the low E */
#define SHORTEST_TAKE_SECONDS 1.0
#define BUTTON_ZOOM 2.0
#define WHEEL_ZOOM 1.3
#define WHEEL_SCROLL 0.1 /* of the view */
#define LEAD 0.1         /* of the view, before what is scrolled to */

struct _RsWaveform {
  GtkWidget parent_instance;
  GtkWidget *scrollbar;
  GtkWidget *zoom_buttons;
  GtkAdjustment *window; /* the seconds that are shown, within the take */
  RsWaveformView view;
  RsWaveformPointer pointer;
  double pointer_x;
  double pinch_span;
  char *loaded_path;
  double loaded_seconds;
  double live_seconds;              /* how much of the recording has been drawn */
  double stale_seconds;             /* from where it has changed since */
  GskRenderNode *tiles[MOST_TILES]; /* NULL when out of date */
};

enum { PROP_DOCUMENT = 1, PROP_SOLFEGE };

G_DEFINE_FINAL_TYPE(RsWaveform, rs_waveform, GTK_TYPE_WIDGET)

static bool is_recording(RsWaveform *self) {
  return self->view.document && rs_document_is_recording(self->view.document);
}

/* A finished take is one tile, as its outline is scaled to what is in view. */
static int get_tile_width(RsWaveform *self) {
  int width = gtk_widget_get_width(GTK_WIDGET(self));
  return MAX(is_recording(self) ? width / MOST_TILES + 1 : width, TILE_WIDTH);
}

static void redraw(void *data) {
  RsWaveform *self = data;
  for (int i = 0; i < MOST_TILES; i++)
    rs_paint_forget(&self->tiles[i]);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* Up to the cursor, after which a recording has nothing yet. */
static void redraw_from(RsWaveform *self, double x) {
  int width = get_tile_width(self);
  double end = rs_waveform_view_x(&self->view, rs_document_get_cursor(self->view.document));
  for (int i = 0; i < MOST_TILES; i++)
    if ((i + 1) * width >= x && i * width <= fmax(x, end) + 2)
      rs_paint_forget(&self->tiles[i]);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_heard(RsWaveform *self, const RsEvent *event) {
  if (event->kind != RS_EVENT_CHORD && event->kind != RS_EVENT_NOTE_BENT)
    self->stale_seconds = fmin(self->stale_seconds, event->note.onset_seconds);
}

static void follow_recording(RsWaveform *self, double seconds) {
  if (seconds > self->live_seconds && seconds < self->live_seconds + LIVE_INTERVAL_SECONDS)
    return;
  const double step = LIVE_SECONDS / 2;
  double start = fmax(0, floor(seconds / step) - 1) * step;
  if (start != self->view.start_seconds || self->view.span_seconds != LIVE_SECONDS) {
    self->view.start_seconds = start;
    self->view.span_seconds = LIVE_SECONDS;
    redraw(self);
  }
  redraw_from(self, rs_waveform_view_x(&self->view, self->stale_seconds) - RS_WAVEFORM_LABEL_ROOM);
  self->live_seconds = self->stale_seconds = seconds;
}

static void on_window_moved(RsWaveform *self) {
  self->view.start_seconds = gtk_adjustment_get_value(self->window);
  redraw(self);
}

static void show_window(RsWaveform *self, double start, double span) {
  if (!self->view.document || is_recording(self))
    return;
  double whole =
      fmax(rs_take_end_seconds(rs_document_get_take(self->view.document)), SHORTEST_TAKE_SECONDS);
  span = self->view.span_seconds = CLAMP(span, CLOSEST_SECONDS, whole);
  gtk_adjustment_configure(self->window, CLAMP(start, 0, whole - span), 0, whole,
                           span * WHEEL_SCROLL, span, span);
  gtk_widget_set_visible(self->scrollbar, span < whole);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "waveform.zoom-out", span < whole);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "waveform.zoom-in", span > CLOSEST_SECONDS);
  on_window_moved(self);
}

/* The time at `x` stays there. */
static void zoom_at(RsWaveform *self, double x, double span) {
  double share = x / MAX(gtk_widget_get_width(GTK_WIDGET(self)), 1);
  span = fmax(span, CLOSEST_SECONDS);
  show_window(self, rs_waveform_view_seconds(&self->view, x) - share * span, span);
}

void rs_waveform_zoom(RsWaveform *self, int steps) {
  if (!self->view.document)
    return;
  double span = fmax(self->view.span_seconds / pow(BUTTON_ZOOM, steps), CLOSEST_SECONDS);
  show_window(self, rs_document_get_cursor(self->view.document) - span / 3, span);
}

static void activate_zoom(GtkWidget *widget, const char *name, GVariant *unused) {
  rs_waveform_zoom(RS_WAVEFORM(widget), g_str_has_suffix(name, "-in") ? 1 : -1);
}

static void on_motion(RsWaveform *self, double x, double y) {
  self->pointer_x = x;
}

static gboolean on_scroll(RsWaveform *self, double dx, double dy, GtkEventController *controller) {
  const double pixels_a_notch = 30;
  bool wheel = gtk_event_controller_scroll_get_unit(GTK_EVENT_CONTROLLER_SCROLL(controller)) ==
               GDK_SCROLL_UNIT_WHEEL;
  double notches = (fabs(dx) > fabs(dy) ? dx : dy) / (wheel ? 1 : pixels_a_notch);
  double span = self->view.span_seconds;
  if (fabs(dx) > fabs(dy) ||
      (gtk_event_controller_get_current_event_state(controller) & GDK_SHIFT_MASK))
    show_window(self, self->view.start_seconds + notches * WHEEL_SCROLL * span, span);
  else
    zoom_at(self, self->pointer_x, span * pow(WHEEL_ZOOM, notches));
  return GDK_EVENT_STOP;
}

static void on_pinch_begin(RsWaveform *self) {
  self->pinch_span = self->view.span_seconds;
}

static void on_pinch(RsWaveform *self, double scale, GtkGesture *gesture) {
  double x;
  double y;
  if (gtk_gesture_get_bounding_box_center(gesture, &x, &y))
    zoom_at(self, x, self->pinch_span / scale);
}

static void bring_into_view(RsWaveform *self, double seconds) {
  double span = self->view.span_seconds;
  double ahead = seconds - self->view.start_seconds;
  if ((ahead < 0 || ahead > span * (1 - LEAD / 2)) && !self->pointer.dragging)
    show_window(self, seconds - LEAD * span, span);
}

static void on_cursor_changed(RsWaveform *self) {
  double seconds = rs_document_get_cursor(self->view.document);
  if (is_recording(self)) {
    follow_recording(self, seconds);
    return;
  }
  if (rs_document_is_playing(self->view.document))
    bring_into_view(self, seconds);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_selection_changed(RsWaveform *self) {
  const RsSelection *selection = rs_document_get_selection(self->view.document);
  bool in_view = selection->kind != RS_SELECTION_RANGE &&
                 selection->end_seconds > self->view.start_seconds &&
                 selection->start_seconds < self->view.start_seconds + self->view.span_seconds;
  if (selection->kind != RS_SELECTION_NONE && !in_view)
    bring_into_view(self, selection->caret_seconds);
  redraw(self);
}

static void load_if_new(RsWaveform *self) {
  const RsTake *take = rs_document_get_take(self->view.document);
  if (!take->audio_path || (g_strcmp0(take->audio_path, self->loaded_path) == 0 &&
                            take->duration_seconds == self->loaded_seconds))
    return;
  g_free(self->loaded_path);
  self->loaded_path = g_strdup(take->audio_path);
  self->loaded_seconds = take->duration_seconds;
  rs_waveform_audio_load(self->view.audio, take->audio_path);
}

static void forget_audio(RsWaveform *self) {
  g_clear_pointer(&self->loaded_path, g_free);
  rs_waveform_audio_clear(self->view.audio);
}

static void on_changed(RsWaveform *self, guint change) {
  if (change & RS_CHANGE_OPENED)
    forget_audio(self);
  if (!is_recording(self) || (change & RS_CHANGE_IDEAS))
    redraw(self);
  if (is_recording(self))
    return;
  load_if_new(self);
  bool zoomed = gtk_widget_get_visible(self->scrollbar) && !(change & RS_CHANGE_OPENED);
  show_window(self, self->view.start_seconds, zoomed ? self->view.span_seconds : G_MAXFLOAT);
}

static void on_recording_changed(RsWaveform *self) {
  gtk_widget_set_visible(self->zoom_buttons, !is_recording(self));
  gtk_widget_set_visible(self->scrollbar, FALSE);
  if (is_recording(self))
    forget_audio(self);
  redraw(self);
  on_changed(self, 0);
  on_cursor_changed(self);
}

void rs_waveform_add_peak(RsWaveform *self, double seconds, float low, float high) {
  if (is_recording(self) &&
      rs_waveform_audio_append(self->view.audio, seconds, (RsPeak){low, high}))
    redraw(self);
}

static void append_band(RsWaveform *self, GtkSnapshot *snapshot, const char *colour_name,
                        double left, double right, double top, double height) {
  GdkRGBA colour = rs_paint_get_colour(GTK_WIDGET(self), colour_name);
  left = fmax(round(left), 0);
  right = fmin(round(right), gtk_widget_get_width(GTK_WIDGET(self)));
  if (right > left)
    gtk_snapshot_append_color(snapshot, &colour,
                              &GRAPHENE_RECT_INIT(left, top, right - left, height));
}

static void append_marks(RsWaveform *self, GtkSnapshot *snapshot) {
  const RsWaveformView *view = &self->view;
  double top = RS_WAVEFORM_RULER - 4;
  double height = gtk_widget_get_height(GTK_WIDGET(self)) - top;
  double start;
  double end;
  if (rs_document_get_loop(view->document, &start, &end))
    append_band(self, snapshot, "accent_color", rs_waveform_view_x(view, start),
                rs_waveform_view_x(view, end), top, 3);
  double x = rs_waveform_view_x(view, rs_document_get_cursor(view->document));
  append_band(self, snapshot, is_recording(self) ? "error_color" : "accent_color", x - 1, x + 1,
              top, height);
  if (self->pointer.dragging && self->pointer.grip) {
    x = rs_waveform_view_x(view, self->pointer.drag_seconds);
    append_band(self, snapshot, "view_fg_color", x, x + 1, top, height);
  }
}

static void snapshot(GtkWidget *widget, GtkSnapshot *snapshot) {
  RsWaveform *self = RS_WAVEFORM(widget);
  int width = gtk_widget_get_width(widget);
  int height = gtk_widget_get_height(widget);
  if (!self->view.document || width == 0)
    return;
  int tile_width = get_tile_width(self);
  for (int i = 0; i * tile_width < width; i++) {
    if (!self->tiles[i]) {
      cairo_t *cr =
          rs_paint_begin_area(widget, &GRAPHENE_RECT_INIT(i * tile_width, 0, tile_width, height));
      rs_waveform_view_draw(&self->view, cr);
      self->tiles[i] = rs_paint_end_area(cr);
    }
    gtk_snapshot_append_node(snapshot, self->tiles[i]);
  }
  append_marks(self, snapshot);
  GTK_WIDGET_CLASS(rs_waveform_parent_class)->snapshot(widget, snapshot);
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline) {
  *minimum = orientation == GTK_ORIENTATION_VERTICAL ? LEAST_HEIGHT : LEAST_WIDTH;
  *natural = orientation == GTK_ORIENTATION_VERTICAL ? NATURAL_HEIGHT : NATURAL_WIDTH;
}

static void allocate(GtkWidget *widget, int width, int height, int baseline) {
  RsWaveform *self = RS_WAVEFORM(widget);
  GtkWidget *children[] = {self->scrollbar, self->zoom_buttons};
  for (size_t i = 0; i < G_N_ELEMENTS(children); i++) {
    gtk_widget_measure(children[i], GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
    gtk_widget_allocate(children[i], width, height, -1, NULL);
  }
  redraw(self);
}

static void css_changed(GtkWidget *widget, GtkCssStyleChange *change) {
  GTK_WIDGET_CLASS(rs_waveform_parent_class)->css_changed(widget, change);
  redraw(widget);
}

static void set_document(RsWaveform *self, RsDocument *document) {
  if (self->view.document)
    g_signal_handlers_disconnect_by_data(self->view.document, self);
  g_set_object(&self->view.document, document);
  if (!document)
    return;
  g_signal_connect_swapped(document, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(document, "selection-changed", G_CALLBACK(on_selection_changed), self);
  g_signal_connect_swapped(document, "cursor-changed", G_CALLBACK(on_cursor_changed), self);
  g_signal_connect_swapped(document, "heard", G_CALLBACK(on_heard), self);
  g_signal_connect_swapped(document, "notify::recording", G_CALLBACK(on_recording_changed), self);
  forget_audio(self);
  on_recording_changed(self);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec) {
  RsWaveform *self = RS_WAVEFORM(object);
  if (id == PROP_DOCUMENT)
    set_document(self, g_value_get_object(value));
  else
    self->view.names = g_value_get_boolean(value) ? RS_NOTE_NAMES_SOLFEGE : RS_NOTE_NAMES_LETTERS;
  redraw(self);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsWaveform *self = RS_WAVEFORM(object);
  if (id == PROP_DOCUMENT)
    g_value_set_object(value, self->view.document);
  else
    g_value_set_boolean(value, self->view.names == RS_NOTE_NAMES_SOLFEGE);
}

static void dispose(GObject *object) {
  RsWaveform *self = RS_WAVEFORM(object);
  set_document(self, NULL);
  gtk_widget_dispose_template(GTK_WIDGET(self), RS_TYPE_WAVEFORM);
  g_clear_pointer(&self->view.audio, rs_waveform_audio_free);
  g_clear_pointer(&self->loaded_path, g_free);
  redraw(self);
  G_OBJECT_CLASS(rs_waveform_parent_class)->dispose(object);
}

static void rs_waveform_class_init(RsWaveformClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->dispose = dispose;
  rs_install_document_property(object_class, PROP_DOCUMENT);
  rs_install_flag_property(object_class, PROP_SOLFEGE, "solfege");

  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  widget_class->snapshot = snapshot;
  widget_class->css_changed = css_changed;
  gtk_widget_class_set_css_name(widget_class, "waveform");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
  gtk_widget_class_install_action(widget_class, "waveform.zoom-in", NULL, activate_zoom);
  gtk_widget_class_install_action(widget_class, "waveform.zoom-out", NULL, activate_zoom);
  gtk_widget_class_set_template_from_resource(widget_class, RS_RESOURCE_PATH "/ui/waveform.ui");
  gtk_widget_class_bind_template_child(widget_class, RsWaveform, scrollbar);
  gtk_widget_class_bind_template_child(widget_class, RsWaveform, zoom_buttons);
  gtk_widget_class_bind_template_child(widget_class, RsWaveform, window);
  gtk_widget_class_bind_template_callback(widget_class, on_window_moved);
  gtk_widget_class_bind_template_callback(widget_class, on_scroll);
  gtk_widget_class_bind_template_callback(widget_class, on_motion);
  gtk_widget_class_bind_template_callback(widget_class, on_pinch_begin);
  gtk_widget_class_bind_template_callback(widget_class, on_pinch);
}

static void rs_waveform_init(RsWaveform *self) {
  self->view = (RsWaveformView){.widget = GTK_WIDGET(self),
                                .audio = rs_waveform_audio_new(redraw, self),
                                .span_seconds = LIVE_SECONDS};
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_widget_set_layout_manager(GTK_WIDGET(self), gtk_custom_layout_new(NULL, measure, allocate));
  g_signal_connect(self, "notify::scale-factor", G_CALLBACK(redraw), NULL);
  rs_waveform_pointer_init(&self->pointer, &self->view);
}
