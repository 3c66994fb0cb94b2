/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/waveform/waveform-pointer.h"

#include "app/corrections/editor-commands.h"

#include <math.h>

#define GRIP_WIDTH 4
#define DRAG_THRESHOLD 4

static bool is_usable(const RsWaveformPointer *self, double x, double y) {
  const RsWaveformView *view = self->view;
  return view->document && !rs_document_is_recording(view->document) &&
         gtk_widget_pick(view->widget, x, y, GTK_PICK_INSENSITIVE) == view->widget;
}

/* Narrow notes have no grips, or there would be no room to start a range between them. */
static RsGrip grip_at(const RsWaveformView *view, const RsNote *note, double x) {
  if (!note || rs_waveform_view_note_box(view, note).size.width < 5 * GRIP_WIDTH)
    return RS_GRIP_NONE;
  if (fabs(x - rs_waveform_view_x(view, note->onset_seconds)) <= GRIP_WIDTH)
    return RS_GRIP_ONSET;
  if (fabs(x - rs_waveform_view_x(view, note->offset_seconds)) <= GRIP_WIDTH)
    return RS_GRIP_OFFSET;
  return RS_GRIP_NONE;
}

static void on_motion(RsWaveformPointer *self, double x, double y) {
  if (self->dragging)
    return;
  const RsWaveformView *view = self->view;
  bool on_grip =
      is_usable(self, x, y) && grip_at(view, rs_waveform_view_find_note(view, x, y, GRIP_WIDTH), x);
  gtk_widget_set_cursor_from_name(view->widget, on_grip ? "col-resize" : NULL);
}

static void on_begin(RsWaveformPointer *self, double x, double y, GtkGesture *gesture) {
  self->dragging = false;
  if (!is_usable(self, x, y)) {
    gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_DENIED);
    self->press_x = NAN;
    return;
  }
  const RsNote *note = rs_waveform_view_find_note(self->view, x, y, GRIP_WIDTH);
  self->press_x = x;
  self->note_id = note ? note->id : 0;
  self->grip = grip_at(self->view, note, x);
  gtk_widget_grab_focus(self->view->widget);
}

static void on_update(RsWaveformPointer *self, double dx, double dy) {
  const RsWaveformView *view = self->view;
  if (isnan(self->press_x) || (!self->dragging && fabs(dx) < DRAG_THRESHOLD))
    return;
  if (!self->dragging && self->grip)
    rs_document_select_note(view->document, self->note_id);
  self->dragging = true;
  double end = rs_take_end_seconds(rs_document_get_take(view->document));
  self->drag_seconds = fmax(0, rs_waveform_view_seconds(view, self->press_x + dx));
  if (self->grip)
    gtk_widget_queue_draw(view->widget);
  else
    rs_document_select_range(view->document,
                             fmin(rs_waveform_view_seconds(view, self->press_x), end),
                             fmin(self->drag_seconds, end));
}

static void drop_grip(RsWaveformPointer *self, const RsNote *note) {
  if (self->grip == RS_GRIP_ONSET)
    rs_correct_retime(self->view->document, self->drag_seconds - note->onset_seconds, 0);
  else
    rs_correct_retime(self->view->document, 0, self->drag_seconds - note->offset_seconds);
}

static void click(RsWaveformPointer *self, const RsNote *note, GdkModifierType held) {
  RsDocument *document = self->view->document;
  const RsSelection *selection = rs_document_get_selection(document);
  double seconds = rs_waveform_view_seconds(self->view, self->press_x);
  if (held & GDK_SHIFT_MASK) {
    rs_document_extend_selection(document, note ? note->onset_seconds : seconds);
  } else if (note && (selection->kind != RS_SELECTION_NOTE || selection->note_id != note->id)) {
    rs_document_select_note(document, note->id);
    rs_document_audition(document);
  } else { /* within the selected note, this says where to split it */
    if (seconds < selection->start_seconds || seconds > selection->end_seconds)
      rs_document_select_none(document);
    rs_document_seek(document, seconds);
  }
}

static void on_end(RsWaveformPointer *self, double dx, double dy, GtkEventController *gesture) {
  if (isnan(self->press_x) || !self->view->document)
    return;
  const RsNote *note = rs_take_find_note(rs_document_get_take(self->view->document), self->note_id);
  if (!self->dragging)
    click(self, note, gtk_event_controller_get_current_event_state(gesture));
  else if (self->grip && note)
    drop_grip(self, note);
  self->dragging = false;
  gtk_widget_queue_draw(self->view->widget);
}

static void on_pressed(RsWaveformPointer *self, int presses, double x, double y) {
  if (presses != 2 || !is_usable(self, x, y))
    return;
  const RsNote *note = rs_waveform_view_find_note(self->view, x, y, GRIP_WIDTH);
  if (!note)
    return;
  self->press_x = NAN;
  rs_document_select_chord(self->view->document, note->id);
  rs_document_audition(self->view->document);
}

/* So that the menu is about the note that was clicked. */
static void on_secondary_pressed(RsWaveformPointer *self, int presses, double x, double y) {
  const RsNote *note =
      is_usable(self, x, y) ? rs_waveform_view_find_note(self->view, x, y, GRIP_WIDTH) : NULL;
  if (note && !rs_document_is_selected(self->view->document, note))
    rs_document_select_note(self->view->document, note->id);
}

void rs_waveform_pointer_init(RsWaveformPointer *self, const RsWaveformView *view) {
  self->view = view;
  /* Controllers run in the reverse of this order, so a double click overrules the drag. */
  GtkGesture *clicks = gtk_gesture_click_new();
  g_signal_connect_swapped(clicks, "pressed", G_CALLBACK(on_pressed), self);
  gtk_widget_add_controller(view->widget, GTK_EVENT_CONTROLLER(clicks));
  GtkGesture *drag = gtk_gesture_drag_new();
  g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_begin), self);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_update), self);
  g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_end), self);
  gtk_widget_add_controller(view->widget, GTK_EVENT_CONTROLLER(drag));
  GtkGesture *secondary = gtk_gesture_click_new();
  gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(secondary), GDK_BUTTON_SECONDARY);
  g_signal_connect_swapped(secondary, "pressed", G_CALLBACK(on_secondary_pressed), self);
  gtk_widget_add_controller(view->widget, GTK_EVENT_CONTROLLER(secondary));
  GtkEventController *motion = gtk_event_controller_motion_new();
  g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
  gtk_widget_add_controller(view->widget, motion);
}
