/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/chart.h"

#include "notation/engrave/markings.h"
#include "notation/engrave/signatures.h"
#include "notation/engrave/stems.h"

#define SLASH_SIZE 0.9
#define DOT_GAP 0.3
#define TIE_ROOM 0.6
#define TIE_Y 0.6 /* above the slashes */

static RsGlyph head_of(const RsScore *score, const RsScoreEvent *event) {
  if (rs_event_is_dead(score, event))
    return RS_GLYPH_CROSS_HEAD;
  return rs_glyph_slash(rs_event_head_value(event));
}

static RsBox head_box(RsGlyph head) {
  RsBox box = rs_box_scaled(rs_glyph_box(head), SLASH_SIZE);
  return rs_box_moved(box, -box.right / 2, RS_MIDDLE_LINE);
}

RsExtent rs_chart_extent(const RsScore *score, const RsScoreEvent *event) {
  if (event->note_count == 0)
    return rs_rest_extent(event);
  double half = head_box(head_of(score, event)).right;
  double dot = rs_event_shows_dot(event) ? DOT_GAP + rs_glyph_box(RS_GLYPH_DOT).right : 0;
  bool tremolo = rs_event_techniques(score, event) & RS_TECHNIQUE_TREMOLO;
  return (RsExtent){half + (tremolo ? RS_TREMOLO_HALF_WIDTH : 0),
                    half + dot + (score->notes[event->first_note].tied_to ? TIE_ROOM : 0)};
}

/* Stems point down, which leaves the room above to the names. */
static RsStem draw_slash(RsSystem *system, int index) {
  const RsScoreEvent *event = rs_system_event(system, index);
  RsGlyph head = head_of(system->engraver->score, event);
  RsBox box = rs_box_moved(head_box(head), system->x[index], 0);
  guint first = system->drawing->marks->len;
  rs_drawing_glyph(system->drawing, RS_ROLE_HEAD, head, (RsPoint){box.left, RS_MIDDLE_LINE},
                   SLASH_SIZE);
  if (rs_event_shows_dot(event))
    rs_drawing_glyph(system->drawing, RS_ROLE_SYMBOL, RS_GLYPH_DOT,
                     (RsPoint){box.right + DOT_GAP, RS_MIDDLE_LINE - 0.5}, 1);
  rs_drawing_assign(system->drawing, first, index, 0);
  return (RsStem){box.left + RS_STEM_THICKNESS / 2, box.bottom - 0.1, RS_MIDDLE_LINE + 0.5,
                  RS_BELOW};
}

static void draw_tie(RsSystem *system, double left, double right) {
  rs_drawing_bow(system->drawing, (RsPoint){left, TIE_Y}, (RsPoint){right, TIE_Y}, RS_ABOVE,
                 rs_bow_rise(right - left));
}

static void draw_ties(RsSystem *system, int index) {
  const RsScoreNote *note = rs_system_note(system, index, 0);
  if (index == 0 && note->tied_from)
    draw_tie(system, system->music_left + 0.2, system->x[0] + 0.3);
  if (note->tied_to)
    draw_tie(system, system->x[index] + 0.7,
             index + 1 < system->count ? system->x[index + 1] + 0.3 : system->right - 0.25);
}

void rs_chart_draw(RsSystem *system) {
  rs_system_draw_staff_lines(system);
  rs_signatures_draw_on_chart(system);
  g_autofree RsStem *stems = g_new0(RsStem, system->count);
  for (int i = 0; i < system->count; i++) {
    if (rs_system_event(system, i)->note_count == 0) {
      rs_rest_draw(system, i, RS_MIDDLE_LINE, RS_MIDDLE_LINE, 1);
      continue;
    }
    stems[i] = draw_slash(system, i);
    draw_ties(system, i);
  }
  rs_stems_draw(system, stems, true);
  rs_stems_draw_triplets(system, stems);
  rs_markings_draw_palm_mute(system, RS_BELOW);
}
