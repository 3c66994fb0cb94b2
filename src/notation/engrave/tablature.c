/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/tablature.h"

#include "notation/engrave/frets.h"
#include "notation/engrave/markings.h"
#include "notation/engrave/signatures.h"
#include "notation/engrave/stems.h"
#include "notation/engrave/tablature-curves.h"

#include <math.h>

#define LINE_BREAK_MARGIN 0.17 /* a string's line stops this far short of a fret */
#define STEM_DISTANCE 1.25     /* under the lowest string */
#define DOT_GAP 0.35
#define DOT_ROOM 0.8
#define FLAG_ROOM 0.9
#define UNPLAYABLE_PITCH 1.7 /* from one name to the next under it */

/* A staff above carries the rhythm, and free playing has none. */
static bool shows_rhythm(const RsEngraver *engraver, const RsScoreEvent *event) {
  return !engraver->style.staff && !event->played_ms;
}

/* How far a flag or a tremolo reaches from the stem. */
static double beside_stem(const RsScore *score, const RsScoreEvent *event) {
  if (rs_event_has_flag(event))
    return FLAG_ROOM;
  return rs_event_techniques(score, event) & RS_TECHNIQUE_TREMOLO ? RS_TREMOLO_HALF_WIDTH : 0;
}

RsExtent rs_tablature_extent(const RsEngraver *engraver, const RsScoreEvent *event) {
  bool with_rhythm = shows_rhythm(engraver, event);
  if (event->note_count == 0)
    return with_rhythm ? rs_rest_extent(event) : (RsExtent){0};
  double half = fmax(rs_frets_half_width(engraver, event, event->tick == 0), 0.5);
  RsExtent room = rs_tablature_curves_room(engraver, event);
  RsExtent extent = {half + room.left, half + room.right};
  if (with_rhythm)
    extent.right = fmax(extent.right, beside_stem(engraver->score, event) + event->dots * DOT_ROOM);
  return extent;
}

/* Returns the y of the lowest name of a note that cannot be played, or else of the lowest line. */
static double draw_frets(RsSystem *system, int index, double bottom) {
  double lowest = bottom;
  for (int i = rs_system_event(system, index)->note_count - 1; i >= 0; i--) {
    const RsScoreNote *note = rs_system_note(system, index, i);
    bool starts_line = index == 0 && rs_system_event(system, 0)->tick == 0;
    const RsText *text = rs_note_text(system->engraver, note, starts_line);
    if (!text)
      continue;
    if (note->string == 0)
      lowest += UNPLAYABLE_PITCH;
    RsPoint centre = {system->x[index], note->string ? rs_string_y(note->string) : lowest};
    RsMark *mark = rs_fret_draw(system->drawing, text, centre);
    mark->event = index;
    mark->note = i;
  }
  return lowest;
}

static int compare_left(const void *a, const void *b) {
  double difference = ((const RsBox *)a)->left - ((const RsBox *)b)->left;
  return (difference > 0) - (difference < 0);
}

/* The line is left out behind frets, so that they read clearly on any background. */
static void draw_string(RsSystem *system, double y) {
  RsDrawing *drawing = system->drawing;
  g_autoptr(GArray) breaks = g_array_new(FALSE, FALSE, sizeof(RsBox));
  for (guint i = 0; i < drawing->marks->len; i++) {
    const RsMark *mark = rs_drawing_mark(drawing, i);
    if (mark->role == RS_ROLE_FRET && mark->box.top < y && mark->box.bottom > y)
      g_array_append_val(breaks, mark->box);
  }
  g_array_sort(breaks, compare_left);
  double x = 0;
  for (guint i = 0; i < breaks->len; i++) {
    RsBox box = rs_box_grown(g_array_index(breaks, RsBox, i), LINE_BREAK_MARGIN, 0);
    if (box.left > x)
      rs_drawing_horizontal(drawing, RS_ROLE_STAFF_LINE, x, box.left, y, RS_STAFF_LINE_THICKNESS);
    x = MAX(x, box.right);
  }
  rs_drawing_horizontal(drawing, RS_ROLE_STAFF_LINE, x, system->right, y, RS_STAFF_LINE_THICKNESS);
}

/* An event in which nothing is struck is tied to the one before, under the stems. */
static void draw_rhythm_ties(RsSystem *system, const RsStem *stems) {
  const RsScore *score = system->engraver->score;
  int end = MIN(system->count + 1, score->event_count - system->first_event);
  for (int i = 0; i < end; i++) {
    if (!rs_event_is_held(score, rs_system_event(system, i)))
      continue;
    double y = stems[MIN(i, system->count - 1)].tip + 0.4;
    RsPoint from = {i > 0 ? system->x[i - 1] + 0.15 : system->music_left + 0.2, y};
    RsPoint to = {i < system->count ? system->x[i] - 0.15 : system->right - 0.25, y};
    rs_drawing_bow(system->drawing, from, to, RS_BELOW, 0.8 * rs_bow_rise(to.x - from.x));
  }
}

static void draw_rhythm(RsSystem *system, double bottom, double stem_top) {
  g_autofree RsStem *stems = g_new0(RsStem, system->count);
  for (int i = 0; i < system->count; i++)
    stems[i] = (RsStem){system->x[i], stem_top, stem_top, RS_BELOW};
  rs_stems_draw(system, stems, false);
  double line = RS_STRING_GAP * ceil(bottom / 2 / RS_STRING_GAP);
  for (int i = 0; i < system->count; i++) {
    const RsScoreEvent *event = rs_system_event(system, i);
    double dot_x = system->x[i] + beside_stem(system->engraver->score, event) + DOT_GAP;
    if (event->note_count == 0)
      rs_rest_draw(system, i, bottom / 2, line, RS_STRING_GAP);
    else if (event->dots)
      rs_drawing_glyph(system->drawing, RS_ROLE_SYMBOL, RS_GLYPH_DOT,
                       (RsPoint){dot_x, event->value > 4 ? stem_top + 0.6 : stems[i].tip - 0.4}, 1);
  }
  draw_rhythm_ties(system, stems);
  rs_stems_draw_triplets(system, stems);
}

/* With no stem to carry them, the strokes stand under the frets. */
static void draw_tremolos(RsSystem *system) {
  for (int i = 0; i < system->count; i++) {
    const RsScoreEvent *event = rs_system_event(system, i);
    if (rs_event_techniques(system->engraver->score, event) & RS_TECHNIQUE_TREMOLO) {
      guint first = system->drawing->marks->len;
      rs_stems_draw_tremolo(system->drawing, (RsPoint){system->x[i], 0}, 3);
      rs_drawing_clear_of_rest(system->drawing, first, RS_BELOW, 0.4);
    }
  }
}

void rs_tablature_draw(RsSystem *system) {
  int strings = system->engraver->score->instrument.string_count;
  double bottom = rs_string_y(strings);
  double lowest = bottom;
  rs_signatures_draw_on_tablature(system);
  for (int i = 0; i < system->count; i++)
    lowest = fmax(lowest, draw_frets(system, i, bottom));
  rs_tablature_curves_draw(system);
  for (int string = 1; string <= strings; string++)
    draw_string(system, rs_string_y(string));
  if (!shows_rhythm(system->engraver, rs_system_event(system, 0)))
    draw_tremolos(system);
  else
    draw_rhythm(system, bottom, lowest + STEM_DISTANCE);
  rs_markings_draw_vibrato(system);
  rs_markings_draw_palm_mute(system, RS_ABOVE);
  rs_markings_draw_let_ring(system, RS_ABOVE);
}
