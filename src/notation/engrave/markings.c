/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/markings.h"

#include <glib/gi18n.h>
#include <math.h>

#define CLEARANCE 0.6
#define CHORD_BASELINE (-2.4)
#define CHORD_CLEARANCE 0.8
#define WAVE_SIZE 1.0 /* which is also how far one wave advances */
#define DASH_LENGTH 0.55
#define DASH_PITCH 1.05
#define HOOK_LENGTH 0.7
#define TEMPO_NOTE_SIZE 0.75

typedef bool (*EventTest)(const RsSystem *system, int index);

/* Finds the next run of events that pass the test, from `*last` + 1 on. */
static bool next_run(const RsSystem *system, EventTest test, int *first, int *last) {
  *first = *last + 1;
  while (*first < system->count && !test(system, *first))
    ++*first;
  *last = *first;
  while (*last + 1 < system->count && test(system, *last + 1))
    ++*last;
  return *first < system->count;
}

static bool has_vibrato(const RsSystem *system, int index) {
  return rs_event_techniques(system->engraver->score, rs_system_event(system, index)) &
         RS_TECHNIQUE_VIBRATO;
}

void rs_markings_draw_vibrato(RsSystem *system) {
  for (int first, last = -1; next_run(system, has_vibrato, &first, &last);) {
    guint start = system->drawing->marks->len;
    double left = system->x[first] - 0.6;
    int waves = (int)fmax((system->end_x[last] - 0.9 - left) / WAVE_SIZE, 2);
    for (int i = 0; i < waves; i++)
      rs_drawing_glyph(system->drawing, RS_ROLE_LINE, RS_GLYPH_WAVE,
                       (RsPoint){left + i * WAVE_SIZE, -1}, WAVE_SIZE);
    rs_drawing_clear_of_rest(system->drawing, start, RS_ABOVE, CLEARANCE);
  }
}

/* A word, then dashes up to a hook that points to the stave. */
static void draw_span(RsSystem *system, const RsText *word, double left, double right,
                      RsSide side) {
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  left = MIN(left, system->right - word->width);
  double baseline = side == RS_ABOVE ? -1.2 : RS_STAFF_HEIGHT;
  double x = rs_drawing_text(drawing, RS_ROLE_LABEL, word, (RsPoint){left, baseline})->box.right;
  double y = baseline - 0.4;
  int dashes = (int)((right - x) / DASH_PITCH);
  for (int i = 0; i < dashes; i++)
    rs_drawing_horizontal(drawing, RS_ROLE_LINE, right - i * DASH_PITCH - DASH_LENGTH,
                          right - i * DASH_PITCH, y, RS_STAFF_LINE_THICKNESS);
  if (dashes > 0)
    rs_drawing_vertical(drawing, RS_ROLE_LINE, right, y, y - side * HOOK_LENGTH,
                        RS_STAFF_LINE_THICKNESS);
  rs_drawing_clear_of_rest(drawing, start, side, CLEARANCE);
}

static bool is_ottava(const RsSystem *system, int index) {
  return system->columns[index].ottava;
}

void rs_markings_draw_ottava(RsSystem *system) {
  for (int first, last = -1; next_run(system, is_ottava, &first, &last);)
    draw_span(system, rs_lettering_text(system->drawing->lettering, RS_TYPEFACE_TUPLET, "8va"),
              system->x[first] - 0.8, system->end_x[last] - 0.5, RS_ABOVE);
}

static bool rings(const RsSystem *system, int index) {
  return rs_system_event(system, index)->let_ring;
}

/* The line takes in the note under which the last one rings. Runs too close for a word of their
 * own are joined. */
void rs_markings_draw_let_ring(RsSystem *system, RsSide side) {
  const RsText *word =
      rs_lettering_text(system->drawing->lettering, RS_TYPEFACE_ITALIC, _("let ring"));
  int first;
  int last = -1;
  bool more = next_run(system, rings, &first, &last);
  while (more) {
    double left = system->x[first] - 0.6;
    double right;
    do {
      right = last + 1 < system->count ? system->x[last + 1] + 0.6 : system->right - 0.3;
      more = next_run(system, rings, &first, &last);
    } while (more && fmin(system->x[first], system->right - word->width) <
                         fmax(right, left + word->width) + word->width);
    draw_span(system, word, left, right, side);
  }
}

static void draw_bar_number(RsSystem *system) {
  const RsScoreEvent *event = rs_system_event(system, 0);
  if (event->bar == 0 || event->tick > 0)
    return;
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  const RsText *number = rs_lettering_number(drawing->lettering, RS_TYPEFACE_ITALIC,
                                             system->engraver->score->bars[event->bar].number);
  rs_drawing_text(drawing, RS_ROLE_LABEL, number, (RsPoint){0, -1.2});
  rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, 0.4);
}

/* All on one baseline. */
static void draw_chord_names(RsSystem *system) {
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  for (int i = 0; i < system->count; i++) {
    int chord = rs_system_event(system, i)->chord;
    if (chord == RS_SCORE_NONE)
      continue;
    g_autofree char *name =
        rs_chord_label(system->engraver, system->engraver->score->chords[chord].chord);
    guint first = drawing->marks->len;
    RsPoint origin = {system->x[i] - RS_CHORD_NAME_INSET, CHORD_BASELINE};
    double end =
        origin.x + rs_drawing_name(drawing, RS_ROLE_CHORD_NAME, RS_TYPEFACE_CHORD, name, origin);
    rs_drawing_assign(drawing, first, i, -1);
    if (end > system->right + 0.1) { /* where a line ends within a bar */
      rs_drawing_move(drawing, first, system->right - end, 0);
      rs_drawing_clear_of_rest(drawing, first, RS_ABOVE, CLEARANCE);
    }
  }
  rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, CHORD_CLEARANCE);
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

static void draw_tempo(RsSystem *system, int index, int tempo) {
  const RsScore *score = system->engraver->score;
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  bool opening = system->first_event + index == 0;
  RsPoint pen = {opening ? system->music_left - 2.2 : system->x[index] - 0.6, CHORD_BASELINE};
  pen.x = draw_beat_note(drawing, score->ticks_per_beat, pen) + 0.6;
  bool swung = opening && score->swing != RS_SWING_NONE;
  g_autofree char *words = swung ? g_strdup_printf("= %d   %s", tempo, rs_score_swing_label(score))
                                 : g_strdup_printf("= %d", tempo);
  pen.x += rs_drawing_name(drawing, RS_ROLE_LABEL, RS_TYPEFACE_TEMPO, words, pen);
  rs_drawing_move(drawing, start, fmin(system->engraver->style.width - pen.x, 0), 0);
  rs_drawing_clear_of_rest(drawing, start, RS_ABOVE, CHORD_CLEARANCE);
}

void rs_markings_draw_headline(RsSystem *system) {
  draw_bar_number(system);
  draw_chord_names(system);
  for (int i = 0; i < system->count; i++) {
    const RsScoreEvent *event = rs_system_event(system, i);
    int tempo = system->engraver->score->bars[event->bar].tempo_mark;
    if (event->tick == 0 && tempo > 0)
      draw_tempo(system, i, tempo);
  }
}
