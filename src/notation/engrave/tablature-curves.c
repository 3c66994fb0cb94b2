/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/tablature-curves.h"

#include "notation/engrave/frets.h"

#include <glib/gi18n.h>
#include <math.h>

#define SLIDE_ROOM 1.1
#define SLIDE_SLANT 0.42
#define SLUR_ROOM 0.5
#define BEND_WIDTH 2.0
#define RELEASE_WIDTH 2.4
#define BEND_TOP (-2.3)     /* where the arrows of bends end, above the top string */
#define ARROW_SHAFT_END 0.6 /* inside the arrowhead */
#define FRET_MARGIN 0.25
#define FRET_TOP 0.8 /* above the string, with a margin */
#define LABEL_CLEARANCE 0.3

static bool is_released(const RsScoreNote *note) {
  return note->techniques & RS_TECHNIQUE_RELEASE;
}

/* From the right edge of the frets. */
static double bend_room(RsLettering *lettering, const RsScoreNote *note) {
  if (note->bend_cents == 0 || note->string == 0)
    return 0;
  double room = note->prebent ? FRET_MARGIN : BEND_WIDTH;
  if (is_released(note))
    return room + RELEASE_WIDTH + rs_fret_text(lettering, note->fret, true)->width / 2;
  return room + 0.7;
}

RsExtent rs_tablature_curves_room(const RsEngraver *engraver, const RsScoreEvent *event) {
  RsExtent room = {0};
  for (int i = 0; i < event->note_count; i++) {
    const RsScoreNote *note = &engraver->score->notes[event->first_note + i];
    double right = bend_room(engraver->lettering, note);
    if (note->legato_out)
      right += note->legato_out & RS_TECHNIQUE_SLIDE ? SLIDE_ROOM : SLUR_ROOM;
    room.right = MAX(room.right, right);
    if ((note->techniques & RS_TECHNIQUE_SLIDE) && note->previous == RS_SCORE_NONE)
      room.left = SLIDE_ROOM + FRET_MARGIN;
  }
  return room;
}

static double half_width(const RsSystem *system, int index) {
  return rs_frets_half_width(system->engraver, rs_system_event(system, index), index == 0);
}

/* Whether another note of the event is written on a string from `highest` to the one above this. */
static bool is_covered(const RsSystem *system, int index, int string, int highest) {
  for (int i = 0; i < rs_system_event(system, index)->note_count; i++) {
    int other = rs_system_note(system, index, i)->string;
    if (other >= MAX(highest, 1) && other < string)
      return true;
  }
  return false;
}

static void add_label(RsDrawing *labels, const char *label, double x, double baseline) {
  const RsText *text = rs_lettering_text(labels->lettering, RS_TYPEFACE_SMALL, label);
  rs_drawing_text(labels, RS_ROLE_LABEL, text, (RsPoint){x - text->width / 2, baseline});
}

/* In whole tones. Free with g_free(). */
static char *bend_label(int cents) {
  static const char *const fractions[] = {"", "¼", "½", "¾"};
  if (cents == 200)
    /* Translators: over the arrow of a bend of a whole tone. Keep it short. */
    return g_strdup(C_("bend", "full"));
  const char *fraction = fractions[cents % 200 / 50];
  return cents < 200 ? g_strdup(fraction) : g_strdup_printf("%d%s", cents / 200, fraction);
}

/* Sets out level and ends upright. */
static void draw_arrow(RsDrawing *drawing, RsPoint from, RsPoint tip) {
  RsSide pointing = tip.y < from.y ? RS_ABOVE : RS_BELOW;
  RsPoint end = {tip.x, tip.y - pointing * ARROW_SHAFT_END};
  RsPoint points[] = {from,
                      {from.x + 0.75 * (end.x - from.x), from.y},
                      {end.x, from.y + 0.35 * (end.y - from.y)},
                      end};
  rs_drawing_curve(drawing, points, RS_THIN_LINE);
  rs_drawing_arrowhead(drawing, tip, pointing);
}

static int highest_released(const RsSystem *system, int index) {
  int highest = RS_MAX_STRINGS;
  for (int i = 0; i < rs_system_event(system, index)->note_count; i++) {
    const RsScoreNote *note = rs_system_note(system, index, i);
    if (is_released(note) && note->string > 0)
      highest = MIN(highest, note->string);
  }
  return highest;
}

/* Returns the x of the arrow's tip. */
static double draw_bend(RsSystem *system, int index, const RsScoreNote *note) {
  RsDrawing *drawing = system->drawing;
  double y = rs_string_y(note->string);
  double edge = system->x[index] + half_width(system, index);
  RsPoint from = {edge + FRET_MARGIN, y - 0.15};
  RsPoint tip = {note->prebent ? from.x : edge + BEND_WIDTH, BEND_TOP};
  double release_x = tip.x + RELEASE_WIDTH;
  if (note->prebent && !is_covered(system, index, note->string, 1)) {
    from = (RsPoint){system->x[index], y - FRET_TOP};
    tip.x = from.x;
  }
  draw_arrow(drawing, from, tip);
  if (is_released(note)) {
    /* Strings that are released together share the arrow to the highest of them. */
    draw_arrow(drawing, tip,
               (RsPoint){release_x, rs_string_y(highest_released(system, index)) - FRET_TOP});
    rs_fret_draw(drawing, rs_fret_text(drawing->lettering, note->fret, true),
                 (RsPoint){release_x, y});
  }
  return tip.x;
}

/* Strings that are bent alike share a label. */
static void draw_bends(RsSystem *system, int index, RsDrawing *labels) {
  int labelled = 0;
  for (int i = 0; i < rs_system_event(system, index)->note_count; i++) {
    const RsScoreNote *note = rs_system_note(system, index, i);
    if (note->bend_cents == 0 || note->string == 0)
      continue;
    guint first = system->drawing->marks->len;
    double x = draw_bend(system, index, note);
    if (note->bend_cents != labelled) {
      g_autofree char *label = bend_label(note->bend_cents);
      add_label(labels, label, x, BEND_TOP);
    }
    labelled = note->bend_cents;
    rs_drawing_assign(system->drawing, first, index, i);
  }
}

static void draw_slide(RsSystem *system, int index, const RsScoreNote *note) {
  double y = rs_string_y(note->string);
  double right = system->x[index] - half_width(system, index) - FRET_MARGIN;
  double left = right - SLIDE_ROOM;
  double slant = SLIDE_SLANT;
  if (note->previous != RS_SCORE_NONE) {
    const RsScoreNote *before = &system->engraver->score->notes[note->previous];
    int from = rs_system_index_of(system, note->previous);
    slant = before->pitch <= note->pitch ? SLIDE_SLANT : -SLIDE_SLANT;
    if (from >= 0)
      left = system->x[from] + half_width(system, from) + FRET_MARGIN +
             bend_room(system->engraver->lettering, before);
  }
  rs_drawing_line(system->drawing, (RsPoint){left, y + slant}, (RsPoint){right, y - slant},
                  RS_THIN_LINE);
}

/* From a note to its next, either of which may be on another line. Returns the x of its middle. */
static double draw_slur(RsSystem *system, const RsScoreNote *note) {
  int from = note->event - system->first_event;
  int to = rs_system_index_of(system, note->next);
  int string = note->string;
  bool starts_here = from >= 0;
  bool ends_here = to < system->count;
  double left = starts_here ? system->x[from] + 0.1 : system->music_left + 0.2;
  double right = ends_here ? system->x[to] - 0.1 : system->right - 0.25;
  double y = rs_string_y(string) - FRET_TOP;
  if (starts_here)
    left += bend_room(system->engraver->lettering, note);
  /* Under another fret there is room only between the columns. */
  if ((starts_here && is_covered(system, from, string, string - 1)) ||
      (ends_here && is_covered(system, to, string, string - 1))) {
    left += starts_here ? half_width(system, from) : 0;
    right -= ends_here ? half_width(system, to) : 0;
    y += 0.3;
  }
  rs_drawing_bow(system->drawing, (RsPoint){left, y}, (RsPoint){right, y}, RS_ABOVE,
                 MIN(rs_bow_rise(right - left), 0.5));
  return (left + right) / 2;
}

static const char *legato_label(unsigned technique) {
  if (technique & RS_TECHNIQUE_SLIDE)
    return NULL;
  /* Translators: one letter over a slur in the tablature. Most languages keep H and P. */
  return technique & RS_TECHNIQUE_HAMMER ? C_("hammer-on", "H") : C_("pull-off", "P");
}

static void draw_legato(RsSystem *system, int index, RsDrawing *labels) {
  const char *label = NULL;
  double label_x = 0;
  for (int i = 0; i < rs_system_event(system, index)->note_count; i++) {
    const RsScoreNote *note = rs_system_note(system, index, i);
    if (note->string == 0)
      continue;
    if (note->techniques & RS_TECHNIQUE_SLIDE)
      draw_slide(system, index, note);
    if (note->legato_out && rs_system_index_of(system, note->next) >= system->count)
      draw_slur(system, note);
    if ((note->techniques & RS_TECHNIQUES_LEGATO) && note->previous != RS_SCORE_NONE) {
      label_x = draw_slur(system, &system->engraver->score->notes[note->previous]);
      label = legato_label(note->techniques);
    }
  }
  if (label)
    add_label(labels, label, label_x, -FRET_TOP);
}

void rs_tablature_curves_draw(RsSystem *system) {
  g_autoptr(RsDrawing) labels = rs_drawing_new(system->drawing->lettering);
  for (int i = 0; i < system->count; i++) {
    draw_legato(system, i, labels);
    draw_bends(system, i, labels);
  }
  /* They come last, so as to be lifted over every curve. */
  for (guint i = 0; i < labels->marks->len; i++) {
    g_array_append_vals(system->drawing->marks, rs_drawing_mark(labels, i), 1);
    rs_drawing_clear_of_rest(system->drawing, system->drawing->marks->len - 1, RS_ABOVE,
                             LABEL_CLEARANCE);
  }
}
