/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/harmony/chord-popover.h"
#include "app/score/score-view-private.h"

#include <math.h>

#define DRAG_THRESHOLD_PIXELS 6
#define AUTOSCROLL_SHARE 0.25 /* of the way past the edge, each frame */

/* A beat this near to the start of an event, in beats, stands for the event itself. */
#define SAME_PLACE_BEATS 0.5

static RsHit hit_at(RsScoreView *self, double x, double y) {
  y = CLAMP(y, 0, gtk_widget_get_height(GTK_WIDGET(self)) - 1);
  return rs_layout_hit(self->layout,
                       (RsPoint){(x - self->left) / self->space, self->top + y / self->space});
}

static bool takes_input(const RsScoreView *self) {
  return self->score && !rs_document_is_recording(self->document);
}

static void open_chord_popover(RsScoreView *self, RsChordSpan span, graphene_rect_t at) {
  if (!self->chord_popover) {
    self->chord_popover = rs_chord_popover_new(self->document);
    gtk_widget_set_parent(self->chord_popover, GTK_WIDGET(self));
  }
  float lowest = (float)MAX(gtk_widget_get_height(GTK_WIDGET(self)) - 1, 0);
  GdkRectangle rect = {(int)at.origin.x, (int)CLAMP(at.origin.y, 0, lowest), (int)at.size.width + 1,
                       (int)at.size.height + 1};
  gtk_popover_set_pointing_to(GTK_POPOVER(self->chord_popover), &rect);
  rs_chord_popover_open(RS_CHORD_POPOVER(self->chord_popover), span);
}

/* The named chord at a time, or else the rest of the bar up to the next name. */
static RsChordSpan span_at(RsScoreView *self, double seconds) {
  const GArray *chords = rs_document_get_take(self->document)->chords;
  RsChordSpan gap = {seconds, self->score->bars[rs_score_bar_at(self->score, seconds)].end_seconds};
  for (guint i = 0; i < chords->len; i++) {
    RsChordSpan span = g_array_index(chords, RsChordSpan, i);
    if (span.chord.quality == RS_CHORD_NONE || span.end_seconds <= seconds)
      continue;
    if (span.start_seconds <= seconds)
      return span;
    gap.end_seconds = fmin(gap.end_seconds, span.start_seconds);
  }
  return gap;
}

void rs_score_view_edit_chord(RsScoreView *self) {
  g_return_if_fail(RS_IS_SCORE_VIEW(self));
  if (!takes_input(self))
    return;
  const RsSelection *selection = rs_document_get_selection(self->document);
  double seconds = selection->kind == RS_SELECTION_NONE ? rs_document_get_cursor(self->document)
                                                        : selection->start_seconds;
  RsChordSpan span = span_at(self, seconds);
  if (selection->kind == RS_SELECTION_RANGE)
    span = (RsChordSpan){selection->start_seconds, selection->end_seconds, span.chord};
  if (span.end_seconds <= span.start_seconds)
    return;
  const RsRow *row =
      rs_layout_engrave_row(self->layout, rs_layout_row_at_time(self->layout, seconds));
  double x = rs_system_x_at(row->system, seconds);
  double y = row->top + row->origin;
  open_chord_popover(self, span, rs_score_view_rect(self, (RsBox){x, y, x, y}));
}

static void edit_chord_name(RsScoreView *self, RsHit hit) {
  const GArray *chords = rs_document_get_take(self->document)->chords;
  guint index = self->score->chords[hit.chord].span_index;
  if (index < chords->len)
    open_chord_popover(self, g_array_index(chords, RsChordSpan, index),
                       rs_score_view_rect(self, hit.box));
}

/* The time of the event, or in a rest or a long note that of the nearest beat within it. */
static double place_seconds(RsScoreView *self, RsHit hit) {
  const RsScoreEvent *event = &self->score->events[hit.event];
  const RsScoreSection *section = rs_event_section(self->score, event);
  if (section->freely)
    return event->note_count > 0 ? event->seconds : hit.seconds;
  double start = rs_event_position(self->score, event);
  double length = (double)event->ticks / rs_ticks_per_beat(self->score->bars[event->bar].meter);
  double beat = round(rs_beat_grid_position_at(&section->grid, hit.seconds));
  bool within = beat > start + SAME_PLACE_BEATS && beat < start + length;
  return within ? rs_beat_grid_seconds_at(&section->grid, beat) : event->seconds;
}

static void select_hit(RsScoreView *self, RsHit hit, bool whole_chord) {
  const RsScoreEvent *event = &self->score->events[hit.event];
  if (hit.note != RS_SCORE_NONE && !whole_chord)
    rs_document_select_note(self->document, self->score->notes[hit.note].id);
  else if (event->note_count > 0 && (whole_chord || hit.string == 0))
    rs_document_select_chord(
        self->document,
        self->score->notes[hit.note != RS_SCORE_NONE ? hit.note : event->first_note].id);
  else
    rs_document_select_place(self->document, place_seconds(self, hit), hit.string);

  if (rs_document_is_playing(self->document))
    rs_document_seek(self->document, rs_document_get_selection(self->document)->start_seconds);
  else
    rs_document_audition(self->document);
}

static bool is_touch(GtkGesture *gesture) {
  GdkDevice *device = gtk_gesture_get_device(gesture);
  return device && gdk_device_get_source(device) == GDK_SOURCE_TOUCHSCREEN;
}

static void click(RsScoreView *self, GtkGesture *gesture, int presses, RsHit hit) {
  GdkModifierType keys =
      gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
  if (hit.event == RS_SCORE_NONE)
    rs_document_select_none(self->document);
  else if (keys & GDK_SHIFT_MASK)
    rs_document_extend_selection(self->document, self->score->events[hit.event].seconds);
  else
    select_hit(self, hit, presses > 1 || self->chord_chart);
  self->reveal = RS_REVEAL_NOTHING; /* what was clicked stays under the pointer */
}

static void on_pressed(RsScoreView *self, int presses, double x, double y, GtkGesture *gesture) {
  gtk_widget_grab_focus(GTK_WIDGET(self));
  if (!takes_input(self) || is_touch(gesture))
    return;
  RsHit hit = hit_at(self, x, y);
  self->dragged_event = hit.chord == RS_SCORE_NONE ? hit.event : RS_SCORE_NONE;
  if (hit.chord == RS_SCORE_NONE)
    click(self, gesture, presses, hit);
}

/* A finger selects only when it is lifted, as it may be about to scroll. */
static void on_released(RsScoreView *self, int presses, double x, double y, GtkGesture *gesture) {
  if (!takes_input(self) || self->dragging)
    return;
  RsHit hit = hit_at(self, x, y);
  if (hit.chord != RS_SCORE_NONE)
    edit_chord_name(self, hit);
  else if (is_touch(gesture))
    click(self, gesture, presses, hit);
}

/* The menu that opens next is for the note under the pointer, unless that is already selected. */
static void on_secondary_pressed(RsScoreView *self, int presses, double x, double y) {
  RsHit hit = takes_input(self) ? hit_at(self, x, y) : (RsHit){.note = RS_SCORE_NONE};
  if (hit.note == RS_SCORE_NONE)
    return;
  const RsNote *note = rs_score_source_find_note(self->source, &self->score->notes[hit.note]);
  if (note && !rs_document_is_selected(self->document, note))
    rs_document_select_note(self->document, note->id);
}

static void drag_to_pointer(RsScoreView *self) {
  int event =
      takes_input(self) ? hit_at(self, self->pointer.x, self->pointer.y).event : RS_SCORE_NONE;
  if (event == RS_SCORE_NONE || event == self->dragged_event)
    return;
  self->dragged_event = event;
  rs_document_extend_selection(self->document, self->score->events[event].seconds);
}

static double past_edge(RsScoreView *self) {
  return self->pointer.y - CLAMP(self->pointer.y, 0, gtk_widget_get_height(GTK_WIDGET(self)));
}

static gboolean autoscroll(GtkWidget *widget, GdkFrameClock *clock, void *user_data) {
  RsScoreView *self = RS_SCORE_VIEW(widget);
  if (!self->dragging || past_edge(self) == 0 || !self->vadjustment) {
    self->autoscroll = 0;
    return G_SOURCE_REMOVE;
  }
  drag_to_pointer(self);
  gtk_adjustment_set_value(self->vadjustment, gtk_adjustment_get_value(self->vadjustment) +
                                                  AUTOSCROLL_SHARE * past_edge(self));
  return G_SOURCE_CONTINUE;
}

static void on_drag_update(RsScoreView *self, double dx, double dy, GtkGestureDrag *gesture) {
  if (is_touch(GTK_GESTURE(gesture)) || self->dragged_event == RS_SCORE_NONE ||
      (!self->dragging && hypot(dx, dy) < DRAG_THRESHOLD_PIXELS))
    return;
  self->dragging = true;
  gtk_gesture_drag_get_start_point(gesture, &self->pointer.x, &self->pointer.y);
  self->pointer = (RsPoint){self->pointer.x + dx, self->pointer.y + dy};
  drag_to_pointer(self);
  if (past_edge(self) != 0 && !self->autoscroll)
    self->autoscroll = gtk_widget_add_tick_callback(GTK_WIDGET(self), autoscroll, NULL, NULL);
}

static void on_drag_end(RsScoreView *self) {
  self->dragging = false;
  self->dragged_event = RS_SCORE_NONE;
}

static void on_motion(RsScoreView *self, double x, double y) {
  bool on_name = takes_input(self) && !self->dragging && hit_at(self, x, y).chord != RS_SCORE_NONE;
  if (on_name != (gtk_widget_get_cursor(GTK_WIDGET(self)) != NULL))
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), on_name ? "pointer" : NULL);
}

static gboolean on_scroll(RsScoreView *self, double dx, double dy, GtkEventController *controller) {
  if (!(gtk_event_controller_get_current_event_state(controller) & GDK_CONTROL_MASK))
    return GDK_EVENT_PROPAGATE;
  rs_score_view_zoom_by(self, (dy < 0) - (dy > 0));
  return GDK_EVENT_STOP;
}

static void on_pinch_begin(RsScoreView *self) {
  self->pinch_zoom = self->zoom;
}

static void on_pinch(RsScoreView *self, double scale) {
  g_object_set(self, "zoom",
               CLAMP(self->pinch_zoom * scale, RS_SCORE_VIEW_MIN_ZOOM, RS_SCORE_VIEW_MAX_ZOOM),
               NULL);
}

static void *add_controller(RsScoreView *self, void *controller, const char *signal,
                            GCallback handler) {
  g_signal_connect_swapped(controller, signal, handler, self);
  gtk_widget_add_controller(GTK_WIDGET(self), controller);
  return controller;
}

void rs_score_view_init_input(RsScoreView *self) {
  self->dragged_event = RS_SCORE_NONE;
  void *primary = add_controller(self, gtk_gesture_click_new(), "pressed", G_CALLBACK(on_pressed));
  g_signal_connect_swapped(primary, "released", G_CALLBACK(on_released), self);
  void *secondary =
      add_controller(self, gtk_gesture_click_new(), "pressed", G_CALLBACK(on_secondary_pressed));
  gtk_gesture_single_set_button(secondary, GDK_BUTTON_SECONDARY);
  gtk_event_controller_set_propagation_phase(secondary, GTK_PHASE_CAPTURE);
  void *drag =
      add_controller(self, gtk_gesture_drag_new(), "drag-update", G_CALLBACK(on_drag_update));
  g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), self);
  void *pinch = add_controller(self, gtk_gesture_zoom_new(), "begin", G_CALLBACK(on_pinch_begin));
  g_signal_connect_swapped(pinch, "scale-changed", G_CALLBACK(on_pinch), self);
  add_controller(self, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
  add_controller(self,
                 gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL |
                                                 GTK_EVENT_CONTROLLER_SCROLL_DISCRETE),
                 "scroll", G_CALLBACK(on_scroll));
}
