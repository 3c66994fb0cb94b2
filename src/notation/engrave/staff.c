/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/staff.h"

#include "notation/engrave/markings.h"
#include "notation/engrave/signatures.h"
#include "notation/engrave/staff-curves.h"

#include <math.h>

RsExtent rs_staff_extent(const RsEngraver *engraver, const RsScoreEvent *event,
                         const RsColumn *column) {
  if (event->note_count == 0)
    return rs_rest_extent(event);
  RsHeads heads;
  rs_heads_arrange(&heads, engraver->score, event, column->top_line, column->stem_up);
  RsExtent room = rs_staff_curves_room(engraver->score, event);
  RsExtent extent = {room.left - heads.left, heads.right + room.right};
  if (rs_event_has_flag(event) && !column->stem_up)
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

/* A head that is narrower than its column moves over to meet the stem. */
static double head_left(const RsSystem *system, int index, const RsHeads *heads,
                        const RsHead *head) {
  double half = head->size * rs_glyph_box(head->glyph).right / 2;
  double stem = system->columns[index].stem_up ? heads->half_width : -heads->half_width;
  double slack = rs_event_has_stem(rs_system_event(system, index)) ? heads->half_width - half : 0;
  return system->x[index] + head->centre.x - half + (stem > head->centre.x ? slack : -slack);
}

static void draw_note(RsSystem *system, int index, const RsHeads *heads, int note) {
  RsDrawing *drawing = system->drawing;
  const RsHead *head = &heads->heads[note];
  double x = system->x[index];
  guint first = drawing->marks->len;
  if (!head->shared)
    rs_drawing_glyph(drawing, RS_ROLE_HEAD, head->glyph,
                     (RsPoint){head_left(system, index, heads, head), head->centre.y}, head->size);
  if (!isnan(head->accidental_x))
    rs_drawing_glyph(drawing, RS_ROLE_SYMBOL,
                     rs_glyph_accidental(rs_system_note(system, index, note)->spelling.alter),
                     (RsPoint){x + head->accidental_x, head->centre.y}, 1);
  if (!head->shared && rs_event_shows_dot(rs_system_event(system, index)))
    rs_drawing_glyph(drawing, RS_ROLE_SYMBOL, RS_GLYPH_DOT,
                     (RsPoint){x + heads->dot_x, head->dot_y}, 1);
  rs_drawing_assign(drawing, first, index, note);
}

/* How far from its middle a stem meets a head: where the head is widest. */
static double attachment(const RsHead *head) {
  if (head->glyph == RS_GLYPH_CROSS_HEAD)
    return 0.45;
  return head->glyph == RS_GLYPH_OPEN_DIAMOND || head->glyph == RS_GLYPH_BLACK_DIAMOND ? 0 : 0.17;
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
    return (RsStem){system->x[index] + offset, heads->bottom - attachment(&heads->heads[0]),
                    heads->top, RS_ABOVE};
  return (RsStem){system->x[index] - offset,
                  heads->top + attachment(&heads->heads[heads->count - 1]), heads->bottom,
                  RS_BELOW};
}

void rs_staff_draw(RsSystem *system) {
  rs_system_draw_staff_lines(system);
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
  if (system->engraver->style.tablature)
    return;
  rs_markings_draw_palm_mute(system, RS_BELOW);
  rs_markings_draw_let_ring(system, RS_BELOW);
}
