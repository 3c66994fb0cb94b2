/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/headline.h"

#include <math.h>

#define BASELINE (-2.4)
#define CLEARANCE 0.6
#define ROW_CLEARANCE 0.8
#define TEMPO_NOTE_SIZE 0.75
#define STAR_RADIUS 1.15
#define AFTER_STAR 0.7
#define AFTER_NAME 2.5
#define LEAST_NAME_WIDTH 24.0 /* with less room beside the tempo, a long name goes above it */
#define PASS_PADDING 0.5      /* between a pass's words and their frame */

static void draw_bar_number(RsSystem *system) {
  const RsScoreEvent *event = rs_system_event(system, 0);
  int bar = system->engraver->score->bars[event->bar].number;
  if (bar <= 1 || event->tick > 0 || rs_system_section(system)->freely)
    return;
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  const RsText *number = rs_lettering_number(drawing->lettering, RS_TYPEFACE_ITALIC, bar);
  rs_drawing_text(drawing, RS_ROLE_LABEL, number, (RsPoint){0, -1.2});
  rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, 0.4);
}

/* All on one baseline. */
static void draw_chord_names(RsSystem *system) {
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  for (int i = 0; i < system->count; i++) {
    if (rs_system_event(system, i)->chord == RS_SCORE_NONE)
      continue;
    g_autofree char *name = rs_event_chord_label(system->engraver, rs_system_event(system, i));
    guint first = drawing->marks->len;
    RsPoint origin = {system->x[i] - RS_CHORD_NAME_INSET, BASELINE};
    double end =
        origin.x + rs_drawing_name(drawing, RS_ROLE_CHORD_NAME, RS_TYPEFACE_CHORD, name, origin);
    rs_drawing_assign(drawing, first, i, -1);
    if (end > system->right + 0.1) { /* where a line ends within a bar */
      rs_drawing_move(drawing, first, system->right - end, 0);
      rs_drawing_clear_of_rest(drawing, first, RS_ABOVE, CLEARANCE);
    }
  }
  rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, ROW_CLEARANCE);
}

/* The note that a beat is. Returns the x where it ends. */
static double draw_beat_note(RsDrawing *drawing, int ticks, RsPoint origin) {
  bool dotted = RS_TICKS_PER_WHOLE % ticks != 0;
  int value = RS_TICKS_PER_WHOLE / (dotted ? ticks * 2 / 3 : ticks);
  RsPoint head = {origin.x, origin.y - 0.35};
  double x = rs_drawing_glyph(drawing, RS_ROLE_LINE, rs_glyph_head(value), head, TEMPO_NOTE_SIZE)
                 ->box.right;
  RsPoint tip = {x, head.y - 3.1 * TEMPO_NOTE_SIZE};
  rs_drawing_vertical(drawing, RS_ROLE_LINE, x - RS_THIN_LINE / 2, head.y - 0.1, tip.y,
                      RS_THIN_LINE);
  if (rs_flag_count(value) > 0)
    x = rs_drawing_glyph(drawing, RS_ROLE_LINE, rs_glyph_flag(value, true), tip, TEMPO_NOTE_SIZE)
            ->box.right;
  if (dotted)
    x = rs_drawing_glyph(drawing, RS_ROLE_LINE, RS_GLYPH_DOT, (RsPoint){x + 0.3, head.y},
                         TEMPO_NOTE_SIZE)
            ->box.right;
  return x;
}

/* The tempo, with the feel at the start of a section, from x = 0. Returns its width. */
static double draw_tempo(RsSystem *system, int bar) {
  const RsScore *score = system->engraver->score;
  const RsScoreSection *section = rs_system_section(system);
  const char *feel = rs_bar_opens_section(score, bar) ? rs_section_feel_label(section) : NULL;
  RsPoint pen = {0, BASELINE};
  if (section->freely)
    return rs_drawing_name(system->drawing, RS_ROLE_LABEL, RS_TYPEFACE_TEMPO, feel, pen);
  pen.x = draw_beat_note(system->drawing, rs_ticks_per_beat(section->meter), pen) + 0.6;
  g_autofree char *words =
      g_strdup_printf("= %d%s%s", score->bars[bar].tempo_mark, feel ? "   " : "", feel ? feel : "");
  return pen.x + rs_drawing_name(system->drawing, RS_ROLE_LABEL, RS_TYPEFACE_TEMPO, words, pen);
}

static void draw_tempo_at(RsSystem *system, int bar, double x) {
  guint start = system->drawing->marks->len;
  double width = draw_tempo(system, bar);
  rs_drawing_move(system->drawing, start, fmin(x, system->engraver->style.width - width), 0);
  rs_drawing_clear_of_rest(system->drawing, start, RS_ABOVE, ROW_CLEARANCE);
}

/* Framed, as a rehearsal mark is, over the bar line or the note where the pass starts. */
static void draw_pass(RsSystem *system, int index) {
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  g_autofree char *label = rs_pass_label(rs_system_event(system, index)->pass);
  const RsText *words = rs_lettering_text(drawing->lettering, RS_TYPEFACE_TEMPO, label);
  RsBox frame = {0, BASELINE - rs_typeface_height(RS_TYPEFACE_TEMPO) - PASS_PADDING,
                 words->width + 2 * PASS_PADDING, BASELINE + PASS_PADDING};
  rs_drawing_text(drawing, RS_ROLE_LABEL, words, (RsPoint){PASS_PADDING, BASELINE});
  rs_drawing_horizontal(drawing, RS_ROLE_LINE, frame.left, frame.right, frame.top, RS_THIN_LINE);
  rs_drawing_horizontal(drawing, RS_ROLE_LINE, frame.left, frame.right, frame.bottom, RS_THIN_LINE);
  rs_drawing_vertical(drawing, RS_ROLE_LINE, frame.left, frame.top, frame.bottom, RS_THIN_LINE);
  rs_drawing_vertical(drawing, RS_ROLE_LINE, frame.right, frame.top, frame.bottom, RS_THIN_LINE);
  double x = fmin(system->x[index] - RS_CHORD_NAME_INSET,
                  system->engraver->style.width - frame.right - RS_THIN_LINE);
  rs_drawing_move(drawing, start, x, 0);
  rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, ROW_CLEARANCE);
}

/* The star and the name, with the tempo beside them or else under them. */
static void draw_heading(RsSystem *system) {
  const RsScoreSection *section = rs_system_section(system);
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  double left = section->starred ? 2 * STAR_RADIUS + AFTER_STAR : 0;
  double room = system->engraver->style.width - left;
  double beside = room - draw_tempo(system, section->first_bar) - AFTER_NAME;
  const RsText *name = rs_lettering_line(drawing->lettering, RS_TYPEFACE_NAME, section->name, room);
  if (name->width > beside && beside >= LEAST_NAME_WIDTH)
    name = rs_lettering_line(drawing->lettering, RS_TYPEFACE_NAME, section->name, beside);
  if (name->width <= beside) {
    rs_drawing_move(drawing, start, left + name->width + AFTER_NAME, 0);
  } else {
    rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, ROW_CLEARANCE);
    start = drawing->marks->len;
  }
  if (section->starred)
    rs_drawing_star(drawing, (RsPoint){STAR_RADIUS, BASELINE - 0.8 * STAR_RADIUS}, STAR_RADIUS);
  rs_drawing_text(drawing, RS_ROLE_LABEL, name, (RsPoint){left, BASELINE});
  rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, ROW_CLEARANCE);
}

void rs_headline_draw(RsSystem *system) {
  const RsScore *score = system->engraver->score;
  draw_bar_number(system);
  draw_chord_names(system);
  for (int i = 0; i < system->count; i++)
    if (rs_system_event(system, i)->pass)
      draw_pass(system, i);
  for (int i = 0; i < system->count; i++) {
    const RsScoreEvent *event = rs_system_event(system, i);
    if (event->tick > 0 || !score->bars[event->bar].tempo_mark)
      continue;
    if (!rs_bar_opens_section(score, event->bar))
      draw_tempo_at(system, event->bar, system->x[i] - 0.6);
    else if (rs_system_section(system)->name)
      draw_heading(system);
    else
      draw_tempo_at(system, event->bar, fmax(system->music_left - 2.2, 0));
  }
}
