/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/model/document-private.h"

#include <math.h>

/* Below this confidence a note is wrong often enough to be worth a look. */
#define DOUBTFUL_CONFIDENCE 0.7f

#define EVERYTHING                                                                                 \
  (RS_CHANGE_NOTES | RS_CHANGE_GRID | RS_CHANGE_HARMONY | RS_CHANGE_INSTRUMENT | RS_CHANGE_IDEAS | \
   RS_CHANGE_DETAILS | RS_CHANGE_OPENED)

enum { PROP_RECORDING = 1, PROP_PLAYING, PROP_CAN_UNDO, PROP_CAN_REDO, PROP_COUNT };
enum { CHANGED, SELECTION_CHANGED, CURSOR_CHANGED, HEARD, SEEK, AUDITION, NOTICE, SIGNAL_COUNT };

static GParamSpec *properties[PROP_COUNT];
static guint signals[SIGNAL_COUNT];

G_DEFINE_FINAL_TYPE(RsDocument, rs_document, G_TYPE_OBJECT)

static void notify_history(RsDocument *self) {
  g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_CAN_UNDO]);
  g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_CAN_REDO]);
}

void rs_document_announce(RsDocument *self, unsigned change, const RsSelection *place) {
  if (change == 0)
    return;
  g_clear_pointer(&self->score, rs_score_free);
  if (place && place->kind != RS_SELECTION_NONE)
    rs_document_restore_selection(self, place);
  else
    rs_document_refresh_selection(self);
  g_signal_emit(self, signals[CHANGED], 0, change);
  if (self->selection.kind != RS_SELECTION_NONE)
    rs_document_emit_selection_changed(self);
  notify_history(self);
}

void rs_document_emit_selection_changed(RsDocument *self) {
  g_signal_emit(self, signals[SELECTION_CHANGED], 0);
}

RsDocument *rs_document_new(void) {
  return g_object_new(RS_TYPE_DOCUMENT, NULL);
}

static void show(RsDocument *self, RsTake *take) {
  rs_document_select_none(self);
  RsTake *closed = self->take;
  self->take = take;
  self->cursor_seconds = self->loop_start_seconds = self->loop_end_seconds = 0;
  g_hash_table_remove_all(self->ringing);
  rs_document_announce(self, EVERYTHING, NULL);
  g_signal_emit(self, signals[CURSOR_CHANGED], 0);
  rs_take_free(closed);
}

void rs_document_open(RsDocument *self, RsTake *take) {
  g_return_if_fail(RS_IS_DOCUMENT(self) && !self->before);
  rs_history_clear(self->history);
  show(self, take ? take : rs_take_new());
}

void rs_document_move_from(RsDocument *self, RsDocument *from) {
  g_return_if_fail(RS_IS_DOCUMENT(self) && !self->before && !from->before);
  rs_history_free(self->history);
  g_array_unref(self->edits);
  self->history = from->history;
  self->edits = from->edits;
  from->history = rs_history_new();
  from->edits = g_array_new(FALSE, TRUE, sizeof(RsEditRecord));
  show(self, rs_take_copy(from->take));
}

const RsTake *rs_document_get_take(RsDocument *self) {
  return self->take;
}

const RsScore *rs_document_get_score(RsDocument *self) {
  if (!self->score)
    self->score = rs_score_new(self->take);
  return self->score;
}

void rs_document_set_recording(RsDocument *self, bool recording) {
  if (self->recording == recording)
    return;
  rs_document_select_none(self);
  self->recording = recording;
  rs_history_clear(self->history);
  g_hash_table_remove_all(self->ringing);
  g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_RECORDING]);
  notify_history(self);
  rs_document_set_cursor(self, 0);
}

bool rs_document_is_recording(RsDocument *self) {
  return self->recording;
}

void rs_document_apply_event(RsDocument *self, const RsEvent *event) {
  rs_event_apply(event, self->take);
  if (event->kind == RS_EVENT_NOTE_BEGAN)
    g_hash_table_add(self->ringing, GUINT_TO_POINTER(event->note.id));
  else if (event->kind == RS_EVENT_NOTE_ENDED)
    g_hash_table_remove(self->ringing, GUINT_TO_POINTER(event->note.id));
  if (event->kind != RS_EVENT_NOTE_BENT) {
    unsigned part = event->kind == RS_EVENT_CHORD ? RS_CHANGE_HARMONY : RS_CHANGE_NOTES;
    rs_history_clear(self->history);
    rs_document_announce(self, part | RS_CHANGE_LIVE, NULL);
  }
  g_signal_emit(self, signals[HEARD], 0, event);
}

bool rs_document_is_sounding(RsDocument *self, const RsNote *note) {
  if (self->recording)
    return g_hash_table_contains(self->ringing, GUINT_TO_POINTER(note->id));
  return self->playing && note->onset_seconds <= self->cursor_seconds &&
         self->cursor_seconds < note->offset_seconds;
}

bool rs_document_is_doubtful(RsDocument *self, const RsNote *note) {
  return !note->edited && (note->confidence < DOUBTFUL_CONFIDENCE || note->string == 0);
}

double rs_document_get_cursor(RsDocument *self) {
  return self->cursor_seconds;
}

void rs_document_set_cursor(RsDocument *self, double seconds) {
  if (self->cursor_seconds == fmax(seconds, 0))
    return;
  self->cursor_seconds = fmax(seconds, 0);
  g_signal_emit(self, signals[CURSOR_CHANGED], 0);
}

void rs_document_seek(RsDocument *self, double seconds) {
  if (self->recording)
    return;
  rs_document_set_cursor(self, fmin(seconds, rs_take_end_seconds(self->take)));
  g_signal_emit(self, signals[SEEK], 0);
}

void rs_document_set_playing(RsDocument *self, bool playing) {
  if (self->playing == playing)
    return;
  self->playing = playing;
  g_object_notify_by_pspec(G_OBJECT(self), properties[PROP_PLAYING]);
}

bool rs_document_is_playing(RsDocument *self) {
  return self->playing;
}

void rs_document_set_loop(RsDocument *self, double start_seconds, double end_seconds) {
  self->loop_start_seconds = start_seconds;
  self->loop_end_seconds = end_seconds;
  g_signal_emit(self, signals[CURSOR_CHANGED], 0);
}

bool rs_document_get_loop(RsDocument *self, double *start_seconds, double *end_seconds) {
  *start_seconds = self->loop_start_seconds;
  *end_seconds = self->loop_end_seconds;
  return self->loop_end_seconds > self->loop_start_seconds;
}

void rs_document_audition(RsDocument *self) {
  if (self->selection.kind != RS_SELECTION_NOTE && self->selection.kind != RS_SELECTION_CHORD)
    return;
  g_autoptr(GArray) notes = rs_document_get_selected_notes(self);
  rs_document_sound(self, notes);
}

void rs_document_sound(RsDocument *self, const GArray *notes) {
  if (!self->recording)
    g_signal_emit(self, signals[AUDITION], 0, notes);
}

void rs_document_notice(RsDocument *self, const char *text) {
  g_signal_emit(self, signals[NOTICE], 0, text);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec) {
  RsDocument *self = RS_DOCUMENT(object);
  const bool flags[PROP_COUNT] = {[PROP_RECORDING] = self->recording,
                                  [PROP_PLAYING] = self->playing,
                                  [PROP_CAN_UNDO] = rs_document_can_undo(self),
                                  [PROP_CAN_REDO] = rs_document_can_redo(self)};
  g_value_set_boolean(value, flags[id]);
}

static void finalize(GObject *object) {
  RsDocument *self = RS_DOCUMENT(object);
  rs_take_free(self->take);
  rs_take_free(self->before);
  g_clear_pointer(&self->score, rs_score_free);
  rs_history_free(self->history);
  g_array_unref(self->edits);
  g_hash_table_unref(self->selected);
  g_hash_table_unref(self->ringing);
  G_OBJECT_CLASS(rs_document_parent_class)->finalize(object);
}

static GParamSpec *flag_property(const char *name) {
  return g_param_spec_boolean(name, NULL, NULL, FALSE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
}

static guint new_signal(const char *name, GType argument) {
  return g_signal_new(name, RS_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                      argument != G_TYPE_NONE, argument);
}

static void rs_document_class_init(RsDocumentClass *class) {
  GObjectClass *object_class = G_OBJECT_CLASS(class);
  object_class->get_property = get_property;
  object_class->finalize = finalize;

  properties[PROP_RECORDING] = flag_property("recording");
  properties[PROP_PLAYING] = flag_property("playing");
  properties[PROP_CAN_UNDO] = flag_property("can-undo");
  properties[PROP_CAN_REDO] = flag_property("can-redo");
  g_object_class_install_properties(object_class, PROP_COUNT, properties);

  signals[CHANGED] = new_signal("changed", G_TYPE_UINT);
  signals[SELECTION_CHANGED] = new_signal("selection-changed", G_TYPE_NONE);
  signals[CURSOR_CHANGED] = new_signal("cursor-changed", G_TYPE_NONE);
  signals[HEARD] = new_signal("heard", G_TYPE_POINTER);
  signals[SEEK] = new_signal("seek", G_TYPE_NONE);
  signals[AUDITION] = new_signal("audition", G_TYPE_POINTER);
  signals[NOTICE] = new_signal("notice", G_TYPE_STRING);
}

static void rs_document_init(RsDocument *self) {
  self->take = rs_take_new();
  self->history = rs_history_new();
  self->edits = g_array_new(FALSE, TRUE, sizeof(RsEditRecord));
  self->selected = g_hash_table_new(NULL, NULL);
  self->ringing = g_hash_table_new(NULL, NULL);
  self->selection.caret_string = 1;
}
