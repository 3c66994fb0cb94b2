/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/editor/editor-actions.h"

#include "app/corrections/editor-commands.h"

#include <glib/gi18n.h>

static void step(RsDocument *document, int direction) {
  rs_document_step_caret(document, direction, false);
  if (!rs_document_is_playing(document))
    rs_document_audition(document);
}

static void extend(RsDocument *document, int direction) {
  rs_document_step_caret(document, direction, true);
}

/* Past the outer strings lies any note of the chord that has no place on the neck. */
static void step_string(RsDocument *document, int direction) {
  const RsSelection *selection = rs_document_get_selection(document);
  int string = selection->caret_string + direction;
  if (selection->kind == RS_SELECTION_NONE) {
    step(document, 1);
    return;
  }
  if (string >= 1 && string <= rs_document_get_take(document)->instrument.string_count) {
    rs_document_select_place(document, selection->caret_seconds, string);
  } else {
    g_autoptr(GArray) chord = rs_document_get_caret_chord(document);
    for (guint i = 0; i < chord->len; i++)
      if (g_array_index(chord, RsNote, i).string == 0)
        rs_document_select_note(document, g_array_index(chord, RsNote, i).id);
  }
  if (!rs_document_is_playing(document))
    rs_document_audition(document);
}

static void select_index(RsDocument *document, guint index) {
  const RsTake *take = rs_document_get_take(document);
  if (take->notes->len > 0)
    rs_document_select_note(document, rs_take_note(take, MIN(index, take->notes->len - 1))->id);
}

static void go_to_end(RsDocument *document, int direction) {
  select_index(document, direction < 0 ? 0 : G_MAXUINT);
  rs_document_seek(document, rs_document_get_selection(document)->start_seconds);
}

static void step_bar(RsDocument *document, int direction) {
  const RsScore *score = rs_document_get_score(document);
  const RsSelection *selection = rs_document_get_selection(document);
  bool by_cursor = selection->kind == RS_SELECTION_NONE || rs_document_is_playing(document);
  double seconds = by_cursor ? rs_document_get_cursor(document) : selection->caret_seconds;
  int bar = score->events[rs_score_event_at(score, seconds)].bar + direction;
  int event = score->bars[CLAMP(bar, 0, score->bar_count - 1)].first_event;
  rs_document_select_place(document, score->events[event].seconds, selection->caret_string);
  g_autoptr(GArray) chord = rs_document_get_caret_chord(document);
  if (selection->kind == RS_SELECTION_CARET && chord->len > 0)
    rs_document_select_note(document, g_array_index(chord, RsNote, 0).id);
  rs_document_seek(document, selection->start_seconds);
}

static void select_chord(RsDocument *document) {
  const RsSelection *selection = rs_document_get_selection(document);
  g_autoptr(GArray) chord = rs_document_get_caret_chord(document);
  if (selection->kind == RS_SELECTION_CHORD)
    rs_document_select_note(document, selection->note_id);
  else if (chord->len > 0)
    rs_document_select_chord(document, selection->note_id ? selection->note_id
                                                          : g_array_index(chord, RsNote, 0).id);
  rs_document_audition(document);
}

static void select_all(RsDocument *document) {
  rs_document_select_range(document, 0, rs_take_end_seconds(rs_document_get_take(document)));
}

/* Goes round the ends of the take. */
static void find_doubt(RsDocument *document, int direction) {
  const RsTake *take = rs_document_get_take(document);
  const RsNote *current = rs_take_find_note(take, rs_document_get_selection(document)->note_id);
  gint64 count = take->notes->len;
  gint64 index = current ? current - rs_take_note(take, 0)
                         : (gint64)rs_take_first_note_from(take, rs_document_get_cursor(document)) -
                               (direction > 0);
  for (gint64 tried = 0; tried < count; tried++) {
    index = (index + direction + count) % count;
    if (rs_document_is_doubtful(document, rs_take_note(take, index))) {
      select_index(document, index);
      rs_document_audition(document);
      return;
    }
  }
}

/* Going through the doubtful notes takes one key for each that is right. */
static void confirm(RsDocument *document) {
  const RsNote *note = rs_take_find_note(rs_document_get_take(document),
                                         rs_document_get_selection(document)->note_id);
  bool was_doubtful = note && rs_document_is_doubtful(document, note);
  rs_correct_confirm(document);
  if (was_doubtful)
    find_doubt(document, 1);
}

// clang-format off
static const RsAction actions[] = {
  {RS_TOPIC_HISTORY, "undo", "<Control>z", N_("Undo"), RS_NEEDS_UNDO, rs_document_undo},
  {RS_TOPIC_HISTORY, "redo", "<Control><Shift>z <Control>y", N_("Redo"), RS_NEEDS_REDO, rs_document_redo},

  {RS_TOPIC_CLIPBOARD, "cut", "<Control>x", N_("Cut"), RS_NEEDS_NOTES, .run_in_editor = rs_editor_cut},
  {RS_TOPIC_CLIPBOARD, "copy", "<Control>c", N_("Copy"), RS_NEEDS_NOTES, .run_in_editor = rs_editor_copy},
  {RS_TOPIC_CLIPBOARD, "paste", "<Control>v", N_("Paste"), RS_NEEDS_COPY, .run_in_editor = rs_editor_paste},
  {RS_TOPIC_CLIPBOARD, "insert", "i Insert", N_("Insert a Note"), RS_NEEDS_TAKE, rs_correct_insert},
  {RS_TOPIC_CLIPBOARD, "delete", "Delete BackSpace", N_("Delete"), RS_NEEDS_NOTES, rs_correct_delete},
  {RS_TOPIC_CLIPBOARD, "trim", "<Control><Shift>x", N_("Trim to the Selection"), RS_NEEDS_RANGE, rs_correct_trim},
  {RS_TOPIC_CLIPBOARD, "discard", "<Control><Shift>r", N_("Discard Corrections"), RS_NEEDS_TAKE, rs_document_discard_corrections},

  {RS_TOPIC_DOUBT, "next-doubtful", "n", N_("Next Doubtful Note"), RS_NEEDS_DOUBTS, NULL, find_doubt, 1},
  {RS_TOPIC_DOUBT, "previous-doubtful", "<Shift>n", N_("Previous Doubtful Note"), RS_NEEDS_DOUBTS, NULL, find_doubt, -1},
  {RS_TOPIC_DOUBT, "confirm", "Return", N_("Mark as Right"), RS_NEEDS_NOTES, confirm},

  {RS_TOPIC_PITCH, "string-up", "<Alt>Up", N_("Move to a Higher String"), RS_NEEDS_ONE_NOTE, NULL, rs_correct_change_string, -1},
  {RS_TOPIC_PITCH, "string-down", "<Alt>Down", N_("Move to a Lower String"), RS_NEEDS_ONE_NOTE, NULL, rs_correct_change_string, 1},
  {RS_TOPIC_PITCH, "semitone-up", "<Shift>Up", N_("Up a Semitone"), RS_NEEDS_NOTES, NULL, rs_correct_transpose, 1},
  {RS_TOPIC_PITCH, "semitone-down", "<Shift>Down", N_("Down a Semitone"), RS_NEEDS_NOTES, NULL, rs_correct_transpose, -1},
  {RS_TOPIC_PITCH, "octave-up", "<Control>Up", N_("Up an Octave"), RS_NEEDS_NOTES, NULL, rs_correct_transpose, 12},
  {RS_TOPIC_PITCH, "octave-down", "<Control>Down", N_("Down an Octave"), RS_NEEDS_NOTES, NULL, rs_correct_transpose, -12},

  {RS_TOPIC_TIMING, "earlier", "<Alt>Left", N_("Earlier"), RS_NEEDS_NOTES, NULL, rs_correct_move, -1},
  {RS_TOPIC_TIMING, "later", "<Alt>Right", N_("Later"), RS_NEEDS_NOTES, NULL, rs_correct_move, 1},
  {RS_TOPIC_TIMING, "longer", "plus equal", N_("Longer"), RS_NEEDS_NOTES, NULL, rs_correct_length, 1},
  {RS_TOPIC_TIMING, "shorter", "minus", N_("Shorter"), RS_NEEDS_NOTES, NULL, rs_correct_length, -1},
  {RS_TOPIC_TIMING, "split", "x", N_("Split"), RS_NEEDS_NOTES, rs_correct_split},
  {RS_TOPIC_TIMING, "join", "j", N_("Join with the Next"), RS_NEEDS_NOTES, rs_correct_join},

  {RS_TOPIC_TECHNIQUE, "bend", "b", N_("Bend"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_BEND},
  {RS_TOPIC_TECHNIQUE, "bend-height", "<Shift>b", N_("Next Height of Bend"), RS_NEEDS_NOTES, rs_correct_bend_height},
  {RS_TOPIC_TECHNIQUE, "release", "r", N_("Release"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_RELEASE},
  {RS_TOPIC_TECHNIQUE, "slide", "s", N_("Slide"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_SLIDE},
  {RS_TOPIC_TECHNIQUE, "hammer", "h", N_("Hammer-On"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_HAMMER},
  {RS_TOPIC_TECHNIQUE, "pull", "p", N_("Pull-Off"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_PULL},
  {RS_TOPIC_TECHNIQUE, "vibrato", "v", N_("Vibrato"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_VIBRATO},
  {RS_TOPIC_TECHNIQUE, "tremolo", "t", N_("Tremolo Picking"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_TREMOLO},
  {RS_TOPIC_TECHNIQUE, "mute", "m", N_("Palm Mute"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_MUTE},
  {RS_TOPIC_TECHNIQUE, "dead", "d", N_("Dead Note"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_DEAD},
  {RS_TOPIC_TECHNIQUE, "harmonic", "o", N_("Natural Harmonic"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_HARMONIC},
  {RS_TOPIC_TECHNIQUE, "no-ring", "<Shift>l", N_("Without Let Ring"), RS_NEEDS_NOTES, NULL, rs_correct_technique, RS_TECHNIQUE_NO_RING},

  {RS_TOPIC_HARMONY, "name-chord", "a", N_("Name the Chord…"), RS_NEEDS_TAKE, .run_in_editor = rs_editor_name_chord},

  {RS_TOPIC_CARET, "previous", "Left", N_("Previous Note or Rest"), RS_NEEDS_TAKE, NULL, step, -1},
  {RS_TOPIC_CARET, "next", "Right", N_("Next Note or Rest"), RS_NEEDS_TAKE, NULL, step, 1},
  {RS_TOPIC_CARET, "above", "Up", N_("String Above"), RS_NEEDS_TAKE, NULL, step_string, -1},
  {RS_TOPIC_CARET, "below", "Down", N_("String Below"), RS_NEEDS_TAKE, NULL, step_string, 1},
  {RS_TOPIC_CARET, "previous-bar", "<Control>Left", N_("Previous Bar"), RS_NEEDS_TAKE, NULL, step_bar, -1},
  {RS_TOPIC_CARET, "next-bar", "<Control>Right", N_("Next Bar"), RS_NEEDS_TAKE, NULL, step_bar, 1},
  {RS_TOPIC_CARET, "first", "Home", N_("First Note"), RS_NEEDS_TAKE, NULL, go_to_end, -1},
  {RS_TOPIC_CARET, "last", "End", N_("Last Note"), RS_NEEDS_TAKE, NULL, go_to_end, 1},
  {RS_TOPIC_CARET, "extend-back", "<Shift>Left", N_("Select Backwards"), RS_NEEDS_TAKE, NULL, extend, -1},
  {RS_TOPIC_CARET, "extend", "<Shift>Right", N_("Select Forwards"), RS_NEEDS_TAKE, NULL, extend, 1},
  {RS_TOPIC_CARET, "select-chord", "c", N_("Select the Chord"), RS_NEEDS_TAKE, select_chord},
  {RS_TOPIC_CARET, "select-all", "<Control>a", N_("Select All"), RS_NEEDS_TAKE, select_all},
  {RS_TOPIC_CARET, "select-none", "Escape", N_("Select Nothing"), RS_NEEDS_TAKE, rs_document_select_none},
};
// clang-format on

const RsAction *rs_editor_actions(size_t *count) {
  *count = G_N_ELEMENTS(actions);
  return actions;
}
