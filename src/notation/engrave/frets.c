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

const RsText *rs_note_text(const RsEngraver *engraver, const RsScoreNote *note, bool starts_line) {
  if (note->string > 0) {
    bool shown = !note->tied_from || starts_line || note->legato_out;
    return shown ? rs_fret_text(engraver->lettering, note->fret, note->tied_from) : NULL;
  }
  if (note->tied_from)
    return NULL;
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
