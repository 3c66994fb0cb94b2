/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/corrections/editor-commands.h"

#include "music/edits.h"
#include "transcribe/fingering/fingering.h"

#include <glib/gi18n.h>
#include <math.h>

#define OCTAVE 12

/* A correction under way. */
typedef struct {
  RsDocument *document;
  RsTake *take;
  GArray *ids; /* the selected notes */
  RsSelection selection;
  guint unplayable; /* before it */
} Edit;

static Edit begin(RsDocument *document) {
  g_autoptr(GArray) notes = rs_document_get_selected_notes(document);
  RsTake *take = rs_document_begin_edit(document);
  return (Edit){document, take, rs_edit_ids_of(notes), *rs_document_get_selection(document),
                rs_edit_count_unplayable(take)};
}

/* Ends the edit if it was `made`; otherwise cancels it, for the reason given. */
static bool finish(Edit *edit, bool made, const char *reason) {
  g_array_unref(edit->ids);
  if (made) {
    rs_document_end_edit(edit->document);
  } else {
    rs_document_cancel_edit(edit->document);
    rs_document_notice(edit->document, reason);
  }
  return made;
}

static void refinger_around(RsTake *take, double seconds) {
  if (take->notes->len > 0)
    rs_fingering_follow(take, MIN(rs_take_first_note_from(take, seconds), take->notes->len - 1));
}

/* Also fingers the phrase again, and refuses to leave a note without a string of its own. */
static bool finish_fingered(Edit *edit, bool made, const char *reason, double seconds) {
  if (!made)
    return finish(edit, false, reason);
  refinger_around(edit->take, seconds);
  return finish(edit, rs_edit_count_unplayable(edit->take) <= edit->unplayable,
                _("Another note of the chord needs that string."));
}

static void finish_sounding(Edit *edit, bool made, const char *reason) {
  if (finish(edit, made, reason))
    rs_document_audition(edit->document);
}

static void show_and_sound(RsDocument *document, guint32 id) {
  rs_document_select_note(document, id);
  rs_document_audition(document);
}

/* In beats. */
static double grid_step(const RsBeatGrid *grid, double position) {
  static const double per_quarter[] = {
      [RS_SUBDIVISION_AUTO] = 4,          [RS_SUBDIVISION_QUARTER] = 1,
      [RS_SUBDIVISION_EIGHTH] = 2,        [RS_SUBDIVISION_EIGHTH_TRIPLET] = 3,
      [RS_SUBDIVISION_SIXTEENTH] = 4,     [RS_SUBDIVISION_SIXTEENTH_TRIPLET] = 6,
      [RS_SUBDIVISION_THIRTY_SECOND] = 8,
  };
  RsMeter meter = rs_beat_grid_bar_at(grid, position).meter;
  return 1 / (per_quarter[grid->subdivision] * rs_meter_quarters_per_beat(meter));
}

/* The line of the grid that is so many steps from the nearest. */
static double stepped(const RsTake *take, double seconds, int steps) {
  const RsBeatGrid *grid = &rs_take_idea_at(take, seconds)->grid;
  double position = rs_beat_grid_position_at(grid, seconds);
  double step = grid_step(grid, position);
  return rs_beat_grid_seconds_at(grid, (round(position / step) + steps) * step);
}

void rs_correct_place(RsDocument *document, guint32 id, int string, int fret) {
  Edit edit = begin(document);
  bool made = rs_edit_place(edit.take, id, string, fret);
  double seconds = made ? rs_take_find_note(edit.take, id)->onset_seconds : 0;
  if (finish_fingered(&edit, made, _("The neck has no such fret."), seconds))
    show_and_sound(document, id);
}

/* A new note lasts until the next one, or for a beat. */
static double natural_end(const RsTake *take, double onset) {
  const RsBeatGrid *grid = &rs_take_idea_at(take, onset)->grid;
  double end = rs_beat_grid_seconds_at(grid, rs_beat_grid_position_at(grid, onset) + 1);
  guint next = rs_take_first_note_from(take, onset + 2 * RS_SHORTEST_NOTE_SECONDS);
  return next < take->notes->len ? fmin(end, rs_take_note(take, next)->onset_seconds) : end;
}

static void add_note(RsDocument *document, double onset, double offset, int string, int fret) {
  Edit edit = begin(document);
  guint32 id = rs_edit_insert(edit.take, onset, offset, string, fret);
  if (finish_fingered(&edit, id != 0, _("The neck has no such fret."), onset))
    show_and_sound(document, id);
}

void rs_correct_set_string(RsDocument *document, int string, int fret) {
  g_autoptr(GArray) chord = rs_document_get_caret_chord(document);
  double onset = rs_document_get_selection(document)->caret_seconds;
  double offset = chord->len ? onset : natural_end(rs_document_get_take(document), onset);
  for (guint i = 0; i < chord->len; i++) {
    const RsNote *note = &g_array_index(chord, RsNote, i);
    offset = fmax(offset, note->offset_seconds);
    if (note->string == string) {
      rs_correct_place(document, note->id, string, fret);
      return;
    }
  }
  add_note(document, onset, offset, string, fret);
}

void rs_correct_fret(RsDocument *document, int fret) {
  const RsSelection *selection = rs_document_get_selection(document);
  if (selection->kind == RS_SELECTION_NOTE)
    rs_correct_place(document, selection->note_id, selection->caret_string, fret);
  else if (selection->kind == RS_SELECTION_CARET)
    rs_correct_set_string(document, selection->caret_string, fret);
  else
    rs_correct_near_fret(document, fret);
}

void rs_correct_near_fret(RsDocument *document, int fret) {
  Edit edit = begin(document);
  rs_fingering_near_fret(edit.take, (guint32 *)edit.ids->data, edit.ids->len, fret);
  finish_sounding(&edit, true, NULL);
}

void rs_correct_change_string(RsDocument *document, int direction) {
  const RsTake *take = rs_document_get_take(document);
  const RsNote *note = rs_take_find_note(take, rs_document_get_selection(document)->note_id);
  g_return_if_fail(note);
  int count = take->instrument.string_count;
  int from = note->string == 0 && direction < 0 ? count + 1 : note->string;
  for (int string = from + direction; string >= 1 && string <= count; string += direction) {
    int fret = rs_instrument_fret_for(&take->instrument, string, note->pitch);
    if (fret >= 0) {
      rs_correct_place(document, note->id, string, fret);
      return;
    }
  }
  rs_document_notice(document, direction < 0 ? _("No higher string can play this note.")
                                             : _("No lower string can play this note."));
}

void rs_correct_transpose(RsDocument *document, int semitones) {
  const char *reason = _("That is out of the instrument’s range.");
  Edit edit = begin(document);
  bool made = rs_edit_transpose(edit.take, edit.ids, semitones);
  if (made && edit.selection.kind != RS_SELECTION_NOTE) {
    rs_fingering_complete(edit.take);
    rs_edit_transpose_chords(edit.take, edit.selection.start_seconds, edit.selection.end_seconds,
                             semitones);
    finish_sounding(&edit, true, NULL);
    return;
  }
  /* A semitone is a slip of the finger on the same string. An octave is somewhere else. */
  if (made && ABS(semitones) < OCTAVE)
    rs_edit_confirm(edit.take, edit.ids);
  if (finish_fingered(&edit, made, reason, edit.selection.start_seconds))
    rs_document_audition(document);
}

void rs_correct_retime(RsDocument *document, double onset_change, double offset_change) {
  Edit edit = begin(document);
  if (onset_change == 0 && offset_change > 0) {
    finish_sounding(&edit, rs_edit_lengthen(edit.take, edit.ids, offset_change),
                    _("The next note on the string is in the way."));
    return;
  }
  bool made = rs_edit_retime(edit.take, edit.ids, onset_change, offset_change);
  if (onset_change == 0)
    finish_sounding(&edit, made, _("The note cannot be any shorter."));
  else if (finish_fingered(&edit, made, _("The note cannot be moved that far."),
                           edit.selection.start_seconds + onset_change))
    rs_document_audition(document);
}

static RsNote first_selected(RsDocument *document) {
  g_autoptr(GArray) notes = rs_document_get_selected_notes(document);
  g_return_val_if_fail(notes->len > 0, (RsNote){0});
  return g_array_index(notes, RsNote, 0);
}

void rs_correct_move(RsDocument *document, int direction) {
  double onset = first_selected(document).onset_seconds;
  double change = stepped(rs_document_get_take(document), onset, direction) - onset;
  if (onset > 0)
    change = fmax(change, -onset);
  rs_correct_retime(document, change, change);
}

void rs_correct_length(RsDocument *document, int direction) {
  double offset = first_selected(document).offset_seconds;
  rs_correct_retime(document, 0,
                    stepped(rs_document_get_take(document), offset, direction) - offset);
}

void rs_correct_insert(RsDocument *document) {
  const RsTake *take = rs_document_get_take(document);
  const RsSelection *selection = rs_document_get_selection(document);
  const RsNote *model = rs_take_find_note(take, selection->note_id);
  if (selection->kind == RS_SELECTION_CARET) {
    rs_correct_set_string(document, selection->caret_string, 0);
    return;
  }
  double onset = rs_document_get_cursor(document);
  if (model && fabs(onset - selection->start_seconds) < RS_SHORTEST_NOTE_SECONDS)
    onset = stepped(take, model->onset_seconds, 1);
  rs_document_select_place(document, onset, selection->caret_string);
  if (selection->kind == RS_SELECTION_CARET)
    rs_correct_set_string(document, selection->caret_string, model ? model->fret : 0);
}

void rs_correct_delete(RsDocument *document) {
  Edit edit = begin(document);
  rs_edit_delete(edit.take, edit.ids);
  refinger_around(edit.take, edit.selection.start_seconds);
  finish(&edit, true, NULL);
}

void rs_correct_trim(RsDocument *document) {
  Edit edit = begin(document);
  rs_edit_trim(edit.take, edit.ids);
  finish(&edit, true, NULL);
}

void rs_correct_split(RsDocument *document) {
  Edit edit = begin(document);
  finish_sounding(&edit, rs_edit_split(edit.take, edit.ids, rs_document_get_cursor(document)),
                  _("The note is too short to split."));
}

void rs_correct_join(RsDocument *document) {
  Edit edit = begin(document);
  finish_sounding(&edit, rs_edit_join(edit.take, edit.ids),
                  _("No note of the same pitch or string follows closely enough to join."));
}

void rs_correct_confirm(RsDocument *document) {
  Edit edit = begin(document);
  rs_edit_confirm(edit.take, edit.ids);
  finish(&edit, true, NULL);
}

/* Techniques bind the fingering: a slur stays on one string, and an open string is not bent. */
static void finish_technique(Edit *edit) {
  refinger_around(edit->take, edit->selection.start_seconds);
  finish_sounding(edit, true, NULL);
}

void rs_correct_technique(RsDocument *document, int technique) {
  Edit edit = begin(document);
  rs_edit_toggle_technique(edit.take, edit.ids, technique);
  finish_technique(&edit);
}

void rs_correct_bend_height(RsDocument *document) {
  RsNote note = first_selected(document);
  int cents = rs_note_bend_cents(&note);
  Edit edit = begin(document);
  rs_edit_set_bend(edit.take, edit.ids, cents == 0 || cents >= 300 ? 50 : cents / 100 * 100 + 100);
  finish_technique(&edit);
}

GArray *rs_correct_copy(RsDocument *document) {
  double start = first_selected(document).onset_seconds;
  const RsBeatGrid *grid = &rs_take_idea_at(rs_document_get_take(document), start)->grid;
  double origin = rs_beat_grid_position_at(grid, start);
  GArray *notes = rs_document_get_selected_notes(document);
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = &g_array_index(notes, RsNote, i);
    note->onset_seconds = rs_beat_grid_position_at(grid, note->onset_seconds) - origin;
    note->offset_seconds = rs_beat_grid_position_at(grid, note->offset_seconds) - origin;
  }
  return notes;
}

void rs_correct_paste(RsDocument *document, const GArray *copied) {
  Edit edit = begin(document);
  double start = edit.selection.kind == RS_SELECTION_NONE ? rs_document_get_cursor(document)
                                                          : edit.selection.start_seconds;
  const RsBeatGrid *grid = &rs_take_idea_at(edit.take, start)->grid;
  double origin = rs_beat_grid_position_at(grid, start);
  double last = start;
  g_autoptr(GArray) notes = g_array_copy((GArray *)copied);
  for (guint i = 0; i < notes->len; i++) {
    RsNote *note = &g_array_index(notes, RsNote, i);
    last = note->onset_seconds = rs_beat_grid_seconds_at(grid, origin + note->onset_seconds);
    note->offset_seconds = rs_beat_grid_seconds_at(grid, origin + note->offset_seconds);
  }
  g_autoptr(GArray) ids = rs_edit_paste(edit.take, notes, start);
  rs_fingering_complete(edit.take);
  if (!finish(&edit, ids->len > 0, _("The take cannot hold any more notes.")))
    return;
  show_and_sound(document, g_array_index(ids, guint32, 0));
  if (ids->len > 1)
    rs_document_extend_selection(document, last);
}
