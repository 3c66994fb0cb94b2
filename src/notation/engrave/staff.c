/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/staff.h"

#include "notation/engrave/markings.h"
#include "notation/engrave/signatures.h"
#include "notation/engrave/staff-curves.h"

#include <math.h>

/* A stem meets its head a little off the middle, where the slanted oval is widest. */
#define STEM_ATTACHMENT 0.17

RsExtent rs_staff_extent(const RsEngraver *engraver, const RsScoreEvent *event,
                         const RsColumn *column) {
  if (event->note_count == 0)
    return rs_rest_extent(event);
  RsHeads heads;
  rs_heads_arrange(&heads, engraver->score, event, column->top_line, column->stem_up);
  RsExtent room = rs_staff_curves_room(engraver->score, event);
  RsExtent extent = {room.left - heads.left, heads.right + room.right};
  if (event->beam == RS_GROUP_NONE && rs_flag_count(event->value) > 0 && !column->stem_up)
    extent.right = MAX(extent.right, 0.8); /* a flag hangs under the head, and a little beyond */
  return extent;
}

/* Only the outermost head of each column needs them drawn, as the others share its lines. */
static void draw_chord_ledgers(RsDrawing *drawing, const RsHeads *heads, double x) {
  for (int i = 0; i < heads->count; i++) {
    RsPoint centre = heads->heads[i].centre;
    RsSide side = centre.y < RS_MIDDLE_LINE ? RS_ABOVE : RS_BELOW;
    bool outermost = !heads->heads[i].shared;
    for (int j = 0; j < heads->count && outermost; j++) {
      RsPoint other = heads->heads[j].centre;
      outermost = other.x != centre.x || side * other.y <= side * centre.y;
    }
    if (outermost)
      rs_ledgers_draw(drawing, (RsPoint){x + centre.x, centre.y},
                      heads->half_width + RS_LEDGER_OVERHANG);
  }
}

static void draw_note(RsSystem *system, int index, const RsHeads *heads, int note) {
  RsDrawing *drawing = system->drawing;
  const RsHead *head = &heads->heads[note];
  double x = system->x[index];
  guint first = drawing->marks->len;
  if (!head->shared)
    rs_drawing_glyph(drawing, RS_ROLE_HEAD, heads->glyph,
                     (RsPoint){x + head->centre.x - heads->half_width, head->centre.y}, 1);
  if (!isnan(head->accidental_x))
    rs_drawing_glyph(drawing, RS_ROLE_SYMBOL,
                     rs_glyph_accidental(rs_system_note(system, index, note)->spelling.alter),
                     (RsPoint){x + head->accidental_x, head->centre.y}, 1);
  if (!head->shared && rs_system_event(system, index)->dots)
    rs_drawing_glyph(drawing, RS_ROLE_SYMBOL, RS_GLYPH_DOT,
                     (RsPoint){x + heads->dot_x, head->dot_y}, 1);
  rs_drawing_assign(drawing, first, index, note);
}

static RsStem draw_chord(RsSystem *system, int index, RsHeads *heads) {
  const RsColumn *column = &system->columns[index];
  rs_heads_arrange(heads, system->engraver->score, rs_system_event(system, index), column->top_line,
                   column->stem_up);
  draw_chord_ledgers(system->drawing, heads, system->x[index]);
  for (int note = 0; note < heads->count; note++)
    draw_note(system, index, heads, note);
  double offset = heads->half_width - RS_STEM_THICKNESS / 2;
  if (column->stem_up)
    return (RsStem){system->x[index] + offset, heads->bottom - STEM_ATTACHMENT, heads->top,
                    RS_ABOVE};
  return (RsStem){system->x[index] - offset, heads->top + STEM_ATTACHMENT, heads->bottom, RS_BELOW};
}

void rs_staff_draw(RsSystem *system) {
  for (int line = 0; line <= RS_STAFF_HEIGHT; line++)
    rs_drawing_horizontal(system->drawing, RS_ROLE_STAFF_LINE, 0, system->right, line,
                          RS_STAFF_LINE_THICKNESS);
  rs_signatures_draw_on_staff(system);
  g_autofree RsHeads *heads = g_new0(RsHeads, system->count);
  g_autofree RsStem *stems = g_new0(RsStem, system->count);
  for (int i = 0; i < system->count; i++) {
    if (rs_system_event(system, i)->note_count > 0)
      stems[i] = draw_chord(system, i, &heads[i]);
    else
      rs_rest_draw(system, i, RS_MIDDLE_LINE, RS_MIDDLE_LINE, 1);
  }
  rs_stems_draw(system, stems, true);
  rs_staff_curves_draw(system, heads, stems);
  rs_stems_draw_triplets(system, stems);
  rs_markings_draw_vibrato(system);
  rs_markings_draw_ottava(system);
  if (!system->engraver->style.tablature)
    rs_markings_draw_let_ring(system, RS_BELOW);
}
