/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/frets.h"

const RsText *rs_fret_text(RsLettering *lettering, int fret, bool bracketed) {
  char text[16];
  g_snprintf(text, sizeof text, bracketed ? "(%d)" : "%d", fret);
  return rs_lettering_text(lettering, bracketed ? RS_TYPEFACE_SMALL : RS_TYPEFACE_FRET, text);
}

RsMark *rs_fret_draw(RsDrawing *drawing, const RsText *text, RsPoint centre) {
  RsPoint middle = rs_box_centre(text->ink);
  return rs_drawing_text(drawing, RS_ROLE_FRET, text,
                         (RsPoint){centre.x - text->width / 2, centre.y - middle.y});
}

static const RsText *struck_text(RsLettering *lettering, const RsScoreNote *note) {
  if (note->techniques & RS_TECHNIQUE_DEAD)
    return rs_lettering_text(lettering, RS_TYPEFACE_FRET, "x");
  if (!(note->techniques & RS_TECHNIQUE_HARMONIC))
    return rs_fret_text(lettering, note->fret, false);
  char text[16];
  g_snprintf(text, sizeof text, "<%d>", note->fret);
  return rs_lettering_text(lettering, RS_TYPEFACE_FRET, text);
}

const RsText *rs_note_text(const RsEngraver *engraver, const RsScoreNote *note, bool starts_line) {
  if (note->tied_from) {
    bool shown = note->string > 0 && !(note->techniques & RS_TECHNIQUE_DEAD) &&
                 (starts_line || note->legato_out);
    return shown ? rs_fret_text(engraver->lettering, note->fret, true) : NULL;
  }
  if (note->string > 0)
    return struck_text(engraver->lettering, note);
  g_autofree char *name =
      rs_pitch_name(note->pitch, engraver->style.note_names, note->spelling.alter < 0);
  g_autofree char *text = g_strdup_printf("[%s]", name);
  return rs_lettering_text(engraver->lettering, RS_TYPEFACE_SMALL, text);
}

double rs_frets_half_width(const RsEngraver *engraver, const RsScoreEvent *event,
                           bool starts_line) {
  double width = 0;
  for (int i = 0; i < event->note_count; i++) {
    const RsText *text =
        rs_note_text(engraver, &engraver->score->notes[event->first_note + i], starts_line);
    width = MAX(width, text ? text->width : 0);
  }
  return width / 2;
}
