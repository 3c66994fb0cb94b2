/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/score/score-view-private.h"

#include <glib/gi18n.h>
#include <math.h>

#define ZOOM_STEP 0.25

enum {
  PROP_DOCUMENT = 1,
  PROP_SHOW_SCORE,
  PROP_SHOW_TABLATURE,
  PROP_CHORD_CHART,
  PROP_ZOOM,
  PROP_SOLFEGE,
  PROP_CHORD_DEGREES,
  PROP_COUNT,
  PROP_HADJUSTMENT = PROP_COUNT,
  PROP_VADJUSTMENT,
  PROP_HSCROLL_POLICY,
  PROP_VSCROLL_POLICY,
};

static GParamSpec *properties[PROP_COUNT];

G_DEFINE_FINAL_TYPE_WITH_CODE(RsScoreView, rs_score_view, GTK_TYPE_WIDGET,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_SCROLLABLE, NULL))

static void update_label(RsScoreView *self) {
  const char *label = self->chord_chart      ? _("Chord chart")
                      : !self->show_score    ? _("Tablature")
                      : self->show_tablature ? _("Score and tablature")
                                             : _("Score");
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL, label, -1);
}

static void on_take_changed(RsScoreView *self, guint changes) {
  if (!(changes & RS_CHANGE_OPENED))
    return;
  rs_score_view_stop_gliding(self);
  self->loop_start = self->loop_end = 0;
  self->top = -INFINITY;
  self->anchor_offset = NAN;
  self->reveal = RS_REVEAL_NOTHING;
  if (self->chord_popover)
    gtk_popover_popdown(GTK_POPOVER(self->chord_popover));
}

static void on_selection_changed(RsScoreView *self) {
  bool selected = rs_document_get_selection(self->document)->kind != RS_SELECTION_NONE;
  if (selected && !self->dragging)
    rs_score_view_reveal(self, RS_REVEAL_CARET);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_cursor_changed(RsScoreView *self) {
  double start;
  double end;
  if (!rs_document_get_loop(self->document, &start, &end))
    start = end = 0;
  if (start != self->loop_start || end != self->loop_end)
    gtk_widget_queue_draw(GTK_WIDGET(self));
  self->loop_start = start;
  self->loop_end = end;
  rs_score_view_follow_cursor(self);
}

static void on_seek(RsScoreView *self) {
  rs_score_view_reveal(self, RS_REVEAL_CURSOR);
}

static void on_transport_changed(RsScoreView *self) {
  if (rs_document_is_playing(self->document) || rs_document_is_recording(self->document))
    self->reveal = RS_REVEAL_CURSOR;
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void set_document(RsScoreView *self, RsDocument *document) {
  static const struct {
    const char *name;
    GCallback handler;
  } signals[] = {
      {"changed", G_CALLBACK(on_take_changed)},
      {"selection-changed", G_CALLBACK(on_selection_changed)},
      {"cursor-changed", G_CALLBACK(on_cursor_changed)},
      {"seek", G_CALLBACK(on_seek)},
      {"notify::playing", G_CALLBACK(on_transport_changed)},
      {"notify::recording", G_CALLBACK(on_transport_changed)},
  };
  if (self->document)
    g_signal_handlers_disconnect_by_data(self->document, self);
  g_clear_pointer(&self->chord_popover, gtk_widget_unparent);
  g_clear_object(&self->source);
  self->score = NULL;
  g_set_object(&self->document, document);
  if (!document)
    return;
  self->source = rs_score_source_new(document);
  g_signal_connect_swapped(self->source, "changed", G_CALLBACK(gtk_widget_queue_allocate), self);
  for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
    g_signal_connect_swapped(document, signals[i].name, signals[i].handler, self);
  on_take_changed(self, RS_CHANGE_OPENED);
}

void rs_score_view_zoom_by(RsScoreView *self, int steps) {
  g_return_if_fail(RS_IS_SCORE_VIEW(self));
  double zoom = (round(self->zoom / ZOOM_STEP) + steps) * ZOOM_STEP;
  g_object_set(self, "zoom", CLAMP(zoom, RS_SCORE_VIEW_MIN_ZOOM, RS_SCORE_VIEW_MAX_ZOOM), NULL);
}

static bool *switch_of(RsScoreView *self, guint id) {
  switch (id) {
  case PROP_SHOW_SCORE:
    return &self->show_score;
  case PROP_SHOW_TABLATURE:
    return &self->show_tablature;
  case PROP_CHORD_CHART:
    return &self->chord_chart;
  case PROP_SOLFEGE:
    return &self->solfege;
  default:
    return &self->chord_degrees;
  }
}

static void rs_score_view_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsScoreView *self = RS_SCORE_VIEW(object);
  switch (id) {
  case PROP_DOCUMENT:
    g_value_set_object(value, self->document);
    break;
  case PROP_ZOOM:
    g_value_set_double(value, self->zoom);
    break;
  case PROP_HADJUSTMENT:
    g_value_set_object(value, self->hadjustment);
    break;
  case PROP_VADJUSTMENT:
    g_value_set_object(value, self->vadjustment);
    break;
  case PROP_HSCROLL_POLICY:
    g_value_set_enum(value, self->hscroll_policy);
    break;
  case PROP_VSCROLL_POLICY:
    g_value_set_enum(value, self->vscroll_policy);
    break;
  default:
    g_value_set_boolean(value, *switch_of(self, id));
  }
}

static void rs_score_view_set_property(GObject *object, guint id, const GValue *value,
                                       GParamSpec *spec) {
  RsScoreView *self = RS_SCORE_VIEW(object);
  switch (id) {
  case PROP_DOCUMENT:
    set_document(self, g_value_get_object(value));
    break;
  case PROP_ZOOM:
    self->zoom = g_value_get_double(value);
    break;
  case PROP_HADJUSTMENT:
    g_set_object(&self->hadjustment, g_value_get_object(value));
    break;
  case PROP_VADJUSTMENT:
    rs_score_view_set_vadjustment(self, g_value_get_object(value));
    break;
  case PROP_HSCROLL_POLICY:
    self->hscroll_policy = g_value_get_enum(value);
    break;
  case PROP_VSCROLL_POLICY:
    self->vscroll_policy = g_value_get_enum(value);
    break;
  default:
    *switch_of(self, id) = g_value_get_boolean(value);
    update_label(self);
  }
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void rs_score_view_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
  RsScoreView *self = RS_SCORE_VIEW(widget);
  if (self->document)
    rs_score_view_lay_out(self, width);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    if (GTK_IS_POPOVER(child))
      gtk_popover_present(GTK_POPOVER(child));
}

static void rs_score_view_dispose(GObject *object) {
  RsScoreView *self = RS_SCORE_VIEW(object);
  set_document(self, NULL);
  rs_score_view_stop_gliding(self);
  g_clear_object(&self->glide);
  g_clear_handle_id(&self->configure_idle, g_source_remove);
  rs_score_view_set_vadjustment(self, NULL);
  g_clear_object(&self->hadjustment);
  g_clear_pointer(&self->tiles, g_array_unref);
  g_clear_pointer(&self->layout, rs_layout_free);
  G_OBJECT_CLASS(rs_score_view_parent_class)->dispose(object);
}

static void rs_score_view_class_init(RsScoreViewClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
  object_class->get_property = rs_score_view_get_property;
  object_class->set_property = rs_score_view_set_property;
  object_class->dispose = rs_score_view_dispose;
  widget_class->size_allocate = rs_score_view_size_allocate;
  widget_class->snapshot = rs_score_view_snapshot;

  GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
  properties[PROP_DOCUMENT] = g_param_spec_object("document", NULL, NULL, RS_TYPE_DOCUMENT, flags);
  properties[PROP_SHOW_SCORE] = g_param_spec_boolean("show-score", NULL, NULL, TRUE, flags);
  properties[PROP_SHOW_TABLATURE] = g_param_spec_boolean("show-tablature", NULL, NULL, TRUE, flags);
  properties[PROP_CHORD_CHART] = g_param_spec_boolean("chord-chart", NULL, NULL, FALSE, flags);
  properties[PROP_ZOOM] = g_param_spec_double("zoom", NULL, NULL, RS_SCORE_VIEW_MIN_ZOOM,
                                              RS_SCORE_VIEW_MAX_ZOOM, 1, flags);
  properties[PROP_SOLFEGE] = g_param_spec_boolean("solfege", NULL, NULL, FALSE, flags);
  properties[PROP_CHORD_DEGREES] = g_param_spec_boolean("chord-degrees", NULL, NULL, FALSE, flags);
  g_object_class_install_properties(object_class, PROP_COUNT, properties);
  g_object_class_override_property(object_class, PROP_HADJUSTMENT, "hadjustment");
  g_object_class_override_property(object_class, PROP_VADJUSTMENT, "vadjustment");
  g_object_class_override_property(object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
  g_object_class_override_property(object_class, PROP_VSCROLL_POLICY, "vscroll-policy");

  gtk_widget_class_set_css_name(widget_class, "scoreview");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void rs_score_view_init(RsScoreView *self) {
  GtkWidget *widget = GTK_WIDGET(self);
  self->show_score = self->show_tablature = true;
  self->zoom = 1;
  self->layout = rs_layout_new();
  gtk_widget_set_focusable(widget, TRUE);
  gtk_widget_set_overflow(widget, GTK_OVERFLOW_HIDDEN);
  gtk_widget_add_css_class(widget, "view");
  update_label(self);
  rs_score_view_init_scrolling(self);
  rs_score_view_init_painting(self);
  rs_score_view_init_input(self);
}
