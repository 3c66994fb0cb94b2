/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "app/fretboard/fretboard-click.h"

#include "app/corrections/editor-commands.h"

#include <glib/gi18n.h>

typedef enum {
  CLICK_SOUNDS,
  CLICK_SELECTS,
  CLICK_REMOVES,
  CLICK_MOVES,
  CLICK_CHANGES,
  CLICK_SETS_STRING,
  CLICK_FINGERS,
} Click;

static guint32 chord_note_at(RsDocument *document, int string, int fret) {
  g_autoptr(GArray) chord = rs_document_get_caret_chord(document);
  for (guint i = 0; i < chord->len; i++) {
    const RsNote *note = &g_array_index(chord, RsNote, i);
    if (note->string == string && note->fret == fret)
      return note->id;
  }
  return 0;
}

static Click interpret(RsDocument *document, int string, int fret, bool adding) {
  const RsTake *take = rs_document_get_take(document);
  const RsSelection *selection = rs_document_get_selection(document);
  if (selection->kind == RS_SELECTION_NONE)
    return CLICK_SOUNDS;
  if (selection->kind == RS_SELECTION_RANGE)
    return CLICK_FINGERS;
  if (chord_note_at(document, string, fret))
    return adding ? CLICK_REMOVES : CLICK_SELECTS;
  if (adding || selection->kind != RS_SELECTION_NOTE)
    return CLICK_SETS_STRING;
  int pitch = rs_take_find_note(take, selection->note_id)->pitch;
  return pitch == rs_instrument_pitch_at(&take->instrument, string, fret) ? CLICK_MOVES
                                                                          : CLICK_CHANGES;
}

static void sound(RsDocument *document, int string, int fret) {
  const RsInstrument *instrument = &rs_document_get_take(document)->instrument;
  RsNote note = rs_note_make(0, 1, rs_instrument_pitch_at(instrument, string, fret));
  g_autoptr(GArray) notes = g_array_new(FALSE, FALSE, sizeof note);
  rs_document_sound(document, g_array_append_val(notes, note));
}

void rs_fretboard_click(RsDocument *document, int string, int fret, bool adding) {
  switch (interpret(document, string, fret, adding)) {
  case CLICK_SOUNDS:
    sound(document, string, fret);
    break;
  case CLICK_SELECTS:
    rs_document_select_note(document, chord_note_at(document, string, fret));
    rs_document_audition(document);
    break;
  case CLICK_REMOVES:
    rs_document_select_note(document, chord_note_at(document, string, fret));
    rs_correct_delete(document);
    break;
  case CLICK_MOVES:
  case CLICK_CHANGES:
    rs_correct_place(document, rs_document_get_selection(document)->note_id, string, fret);
    break;
  case CLICK_SETS_STRING:
    rs_correct_set_string(document, string, fret);
    break;
  case CLICK_FINGERS:
    rs_correct_near_fret(document, fret);
    break;
  }
}

char *rs_fretboard_explain_click(RsDocument *document, int string, int fret, RsNoteNames names) {
  const RsTake *take = rs_document_get_take(document);
  g_autofree char *name = rs_pitch_name(
      rs_instrument_pitch_at(&take->instrument, string, fret), names,
      rs_key_fifths(rs_take_idea_at(take, rs_document_get_cursor(document))->key) < 0);
  switch (interpret(document, string, fret, false)) {
  case CLICK_MOVES:
    return g_strdup_printf(_("Play the same %s here"), name);
  case CLICK_CHANGES:
    return g_strdup_printf(_("Change the note to %s\nCtrl+click adds it to the chord"), name);
  case CLICK_SETS_STRING:
    return g_strdup_printf(_("Play %s on this string"), name);
  case CLICK_FINGERS:
    return g_strdup_printf(_("Play this passage near fret %d"), fret);
  case CLICK_SELECTS:
    return g_strdup_printf(_("Select %s\nCtrl+click removes it"), name);
  default:
    return g_steal_pointer(&name);
  }
}
