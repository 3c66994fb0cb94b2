/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The document's selection and caret. Chords are those of the written score, so that the caret
 * steps through just the columns that are on the page. */
#include "app/model/document-private.h"

#include <math.h>

/* A time this close to an onset means that note; half a thirty-second at 150 BPM. */
#define SAME_TIME_SECONDS 0.025

static const RsNote *note_struck_at(const RsTake *take, double seconds) {
  const RsNote *nearest = NULL;
  double distance = SAME_TIME_SECONDS;
  for (guint i = rs_take_first_note_from(take, seconds - distance); i < take->notes->len; i++) {
    const RsNote *note = rs_take_note(take, i);
    if (note->onset_seconds > seconds + distance)
      break;
    distance = fabs(note->onset_seconds - seconds);
    nearest = note;
  }
  return nearest;
}

static int event_of(const RsScore *score, const RsNote *note) {
  return score->notes[rs_score_find_note(score, note->id)].event;
}

static GArray *notes_struck_in(RsDocument *self, int event_index) {
  const RsScore *score = rs_document_get_score(self);
  const RsScoreEvent *event = &score->events[event_index];
  GArray *chord = g_array_new(FALSE, FALSE, sizeof(RsNote));
  for (int i = event->first_note; i < event->first_note + event->note_count; i++)
    if (!score->notes[i].tied_from)
      g_array_append_vals(chord, rs_take_note(self->take, score->notes[i].take_index), 1);
  g_array_sort(chord, rs_note_compare);
  return chord;
}

/* Empty for NULL. */
static GArray *chord_of(RsDocument *self, const RsNote *note) {
  if (!note)
    return g_array_new(FALSE, FALSE, sizeof(RsNote));
  return notes_struck_in(self, event_of(rs_document_get_score(self), note));
}

static const RsNote *caret_note(RsDocument *self) {
  const RsNote *note = rs_take_find_note(self->take, self->selection.note_id);
  return note ? note : note_struck_at(self->take, self->selection.caret_seconds);
}

GArray *rs_document_get_caret_chord(RsDocument *self) {
  return chord_of(self, self->selection.kind == RS_SELECTION_NONE ? NULL : caret_note(self));
}

static void reset(RsDocument *self, RsSelectionKind kind, double seconds, int string) {
  g_hash_table_remove_all(self->selected);
  self->anchor_seconds = seconds;
  self->selection = (RsSelection){
      .kind = kind,
      .start_seconds = seconds,
      .end_seconds = seconds,
      .caret_seconds = seconds,
      .caret_string = CLAMP(string ? string : self->selection.caret_string, 1,
                            self->take->instrument.string_count),
  };
}

static void include(RsDocument *self, const RsNote *note) {
  g_hash_table_add(self->selected, GUINT_TO_POINTER(note->id));
  self->selection.start_seconds = fmin(self->selection.start_seconds, note->onset_seconds);
  self->selection.end_seconds = fmax(self->selection.end_seconds, note->offset_seconds);
}

static void set_note(RsDocument *self, const RsNote *note) {
  reset(self, RS_SELECTION_NOTE, note->onset_seconds, note->string);
  self->selection.note_id = note->id;
  include(self, note);
}

static void set_chord(RsDocument *self, const RsNote *note) {
  g_autoptr(GArray) chord = chord_of(self, note);
  set_note(self, note);
  for (guint i = 0; i < chord->len; i++)
    include(self, &g_array_index(chord, RsNote, i));
  if (chord->len > 1)
    self->selection.kind = RS_SELECTION_CHORD;
}

static void set_place(RsDocument *self, double seconds, int string) {
  const RsNote *struck = note_struck_at(self->take, seconds);
  g_autoptr(GArray) chord = chord_of(self, struck);
  reset(self, RS_SELECTION_CARET, struck ? struck->onset_seconds : fmax(seconds, 0), string);
  for (guint i = 0; i < chord->len; i++)
    if (g_array_index(chord, RsNote, i).string == self->selection.caret_string)
      set_note(self, &g_array_index(chord, RsNote, i));
}

static void set_range(RsDocument *self, double start, double end) {
  reset(self, RS_SELECTION_RANGE, start, 0);
  self->selection.end_seconds = end;
  for (guint i = rs_take_first_note_from(self->take, start);
       i < self->take->notes->len && rs_take_note(self->take, i)->onset_seconds < end; i++)
    g_hash_table_add(self->selected, GUINT_TO_POINTER(rs_take_note(self->take, i)->id));
}

/* A range stays as it is, unless its notes were moved out of it or replaced. */
static void refresh_range(RsDocument *self) {
  RsSelection *range = &self->selection;
  g_autoptr(GArray) notes = rs_document_get_selected_notes(self);
  if (notes->len == 0 || notes->len < g_hash_table_size(self->selected)) {
    set_range(self, range->start_seconds, range->end_seconds);
    return;
  }
  double first = g_array_index(notes, RsNote, 0).onset_seconds;
  double last = g_array_index(notes, RsNote, notes->len - 1).onset_seconds;
  if (first >= range->start_seconds && last < range->end_seconds)
    return;
  reset(self, RS_SELECTION_RANGE, first, 0);
  for (guint i = 0; i < notes->len; i++)
    include(self, &g_array_index(notes, RsNote, i));
}

void rs_document_restore_selection(RsDocument *self, const RsSelection *earlier) {
  RsSelection was = *earlier;
  const RsNote *note = rs_take_find_note(self->take, was.note_id);
  if (was.kind == RS_SELECTION_RANGE)
    set_range(self, was.start_seconds, was.end_seconds);
  else if (note && was.kind == RS_SELECTION_CHORD)
    set_chord(self, note);
  else if (note)
    set_note(self, note);
  else
    set_place(self, was.caret_seconds, was.caret_string);
}

void rs_document_refresh_selection(RsDocument *self) {
  if (self->selection.kind == RS_SELECTION_RANGE)
    refresh_range(self);
  else if (self->selection.kind != RS_SELECTION_NONE)
    rs_document_restore_selection(self, &self->selection);
}

static void announce(RsDocument *self) {
  if (!self->playing)
    rs_document_set_cursor(self, self->selection.start_seconds);
  rs_document_emit_selection_changed(self);
}

const RsSelection *rs_document_get_selection(RsDocument *self) {
  return &self->selection;
}

bool rs_document_is_selected(RsDocument *self, const RsNote *note) {
  return g_hash_table_contains(self->selected, GUINT_TO_POINTER(note->id));
}

GArray *rs_document_get_selected_notes(RsDocument *self) {
  GArray *notes = g_array_new(FALSE, FALSE, sizeof(RsNote));
  guint count = g_hash_table_size(self->selected);
  for (guint i = 0; i < self->take->notes->len && notes->len < count; i++)
    if (rs_document_is_selected(self, rs_take_note(self->take, i)))
      g_array_append_vals(notes, rs_take_note(self->take, i), 1);
  return notes;
}

void rs_document_select_none(RsDocument *self) {
  if (self->selection.kind == RS_SELECTION_NONE)
    return;
  reset(self, RS_SELECTION_NONE, 0, 0);
  rs_document_emit_selection_changed(self);
}

void rs_document_select_note(RsDocument *self, guint32 id) {
  const RsNote *note = rs_take_find_note(self->take, id);
  if (!note || self->recording)
    return;
  set_note(self, note);
  announce(self);
}

void rs_document_select_chord(RsDocument *self, guint32 id_of_any_note) {
  const RsNote *note = rs_take_find_note(self->take, id_of_any_note);
  if (!note || self->recording)
    return;
  set_chord(self, note);
  announce(self);
}

void rs_document_select_range(RsDocument *self, double from_seconds, double to_seconds) {
  if (self->recording)
    return;
  set_range(self, fmax(0, fmin(from_seconds, to_seconds)), fmax(0, fmax(from_seconds, to_seconds)));
  announce(self);
}

void rs_document_select_place(RsDocument *self, double seconds, int string) {
  if (self->recording)
    return;
  set_place(self, seconds, string);
  announce(self);
}

static bool only_rings_on(const RsScore *score, int event_index) {
  const RsScoreEvent *event = &score->events[event_index];
  for (int i = 0; i < event->note_count; i++)
    if (!score->notes[event->first_note + i].tied_from)
      return false;
  return event->note_count > 0;
}

/* The next chord or rest, or an index outside the score. */
static int next_stop(const RsScore *score, int event, int direction) {
  do
    event += direction;
  while (event >= 0 && event < score->event_count && only_rings_on(score, event));
  return event;
}

/* Its first onset, or where it is written if nothing is struck. */
static double start_of(RsDocument *self, int event) {
  const RsScore *score = rs_document_get_score(self);
  if (event >= score->event_count)
    return score->bars[score->bar_count - 1].end_seconds;
  g_autoptr(GArray) chord = notes_struck_in(self, event);
  return chord->len ? g_array_index(chord, RsNote, 0).onset_seconds : score->events[event].seconds;
}

static int event_at(RsDocument *self, double seconds) {
  const RsScore *score = rs_document_get_score(self);
  const RsNote *note = note_struck_at(self->take, seconds);
  return note ? event_of(score, note) : rs_score_event_at(score, seconds);
}

void rs_document_extend_selection(RsDocument *self, double seconds) {
  if (self->recording)
    return;
  double anchor = self->selection.kind == RS_SELECTION_NONE ? seconds : self->anchor_seconds;
  int first = event_at(self, fmin(anchor, seconds));
  int last = event_at(self, fmax(anchor, seconds));
  set_range(self, fmax(0, start_of(self, first)),
            start_of(self, next_stop(rs_document_get_score(self), last, 1)));
  self->anchor_seconds = anchor;
  self->selection.caret_seconds = seconds;
  announce(self);
}

/* The note on the caret's string or else the nearest, since a note is far more often wanted than
 * the empty place beside it. */
static void land_on(RsDocument *self, int event) {
  g_autoptr(GArray) chord = notes_struck_in(self, event);
  int string = self->selection.caret_string;
  const RsNote *nearest = NULL;
  for (guint i = 0; i < chord->len; i++) {
    const RsNote *note = &g_array_index(chord, RsNote, i);
    if (!nearest || ABS(note->string - string) < ABS(nearest->string - string))
      nearest = note;
  }
  if (!nearest)
    reset(self, RS_SELECTION_CARET, fmax(0, start_of(self, event)), 0);
  else if (self->selection.kind == RS_SELECTION_CHORD)
    set_chord(self, nearest);
  else
    set_note(self, nearest);
}

static int caret_event(RsDocument *self) {
  const RsScore *score = rs_document_get_score(self);
  const RsNote *note = rs_take_find_note(self->take, self->selection.note_id);
  if (note)
    return event_of(score, note);
  /* A rest may be written where a late or early note is played, so it is known by its own time. */
  double seconds = self->selection.caret_seconds;
  int written = rs_score_event_at(score, seconds);
  if (score->events[written].note_count == 0 && score->events[written].seconds == seconds)
    return written;
  return event_at(self, seconds);
}

void rs_document_step_caret(RsDocument *self, int direction, bool extend) {
  if (self->recording)
    return;
  const RsScore *score = rs_document_get_score(self);
  double end = start_of(self, score->event_count);
  if (self->selection.kind == RS_SELECTION_NONE) {
    int event = event_at(self, self->cursor_seconds);
    land_on(self, only_rings_on(score, event) ? MAX(next_stop(score, event, -1), 0) : event);
    announce(self);
    return;
  }
  bool past_end = self->selection.note_id == 0 && self->selection.caret_seconds >= end;
  int event = next_stop(score, past_end ? score->event_count : caret_event(self), direction);
  if (event >= 0 && event < score->event_count && start_of(self, event) <= 0 && direction > 0)
    event = next_stop(score, event, 1); /* a rest from before the recording began */
  if (event < 0 || (extend && event >= score->event_count))
    return;
  if (extend) {
    rs_document_extend_selection(self, start_of(self, event));
    return;
  }
  if (event < score->event_count)
    land_on(self, event);
  else
    reset(self, RS_SELECTION_CARET, end, 0);
  announce(self);
}
