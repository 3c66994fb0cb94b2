/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/stems.h"

#include "notation/engrave/signatures.h"

#include <math.h>

#define STEM_LENGTH 3.5
#define BEAMED_STEM_LENGTH 3.0 /* the shortest, to the middle of the outer beam */
#define TAB_STEM_LENGTH 2.75
#define TAB_FLAG_SIZE 0.8

#define BEAM_THICKNESS 0.5
#define BEAM_PITCH 0.75
#define TAB_BEAM_THICKNESS 0.4
#define TAB_BEAM_PITCH 0.625
#define BEAM_HOOK_LENGTH 1.1
#define STEEPEST_BEAM 0.2

#define TREMOLO_PITCH 0.6
#define TREMOLO_THICKNESS 0.3

#define TRIPLET_CLEARANCE 0.45
#define TRIPLET_HOOK 0.6
#define REST_DOT_GAP 0.3
#define LONG_REST_HALF_WIDTH 5.0 /* of a rest of many bars: room for a count of six figures */
#define LONG_REST_THICKNESS 0.7

/* The events of a line that share a beam, or one alone. */
typedef struct {
  RsSystem *system;
  RsStem *stems;
  int first, end;
  bool on_staff;
} Group;

static int flags_at(const Group *group, int index) {
  return rs_flag_count(rs_event_head_value(rs_system_event(group->system, index)));
}

/* Flags and strokes together make thirty-seconds. */
static int tremolo_strokes(const Group *group, int index) {
  const RsScoreEvent *event = rs_system_event(group->system, index);
  if (!(rs_event_techniques(group->system->engraver->score, event) & RS_TECHNIQUE_TREMOLO))
    return 0;
  return MAX(3 - flags_at(group, index), 1);
}

void rs_stems_draw_tremolo(RsDrawing *drawing, RsPoint centre, int strokes) {
  for (int i = 0; i < strokes; i++) {
    double y = centre.y + (i - (strokes - 1) / 2.0) * TREMOLO_PITCH;
    rs_drawing_beam(drawing, (RsPoint){centre.x - RS_TREMOLO_HALF_WIDTH, y + 0.22},
                    (RsPoint){centre.x + RS_TREMOLO_HALF_WIDTH, y - 0.22}, TREMOLO_THICKNESS);
  }
}

static void draw_stem(const Group *group, int index) {
  const RsStem *stem = &group->stems[index];
  RsDrawing *drawing = group->system->drawing;
  bool stemless = !rs_event_has_stem(rs_system_event(group->system, index));
  if (!stemless)
    rs_drawing_vertical(drawing, RS_ROLE_STEM, stem->x, stem->root, stem->tip, RS_STEM_THICKNESS);
  int strokes = tremolo_strokes(group, index);
  double distance = (group->on_staff ? 0.9 : 0.1) + strokes * TREMOLO_PITCH / 2;
  RsPoint centre = {stemless ? group->system->x[index] : stem->x,
                    stem->neck + stem->side * distance};
  rs_stems_draw_tremolo(drawing, centre, strokes);
}

/* With room for a tremolo, and for all the group's beams, which may pass over its accidental. */
static double beamed_length(const Group *group, int index) {
  int beams = 0;
  for (int i = group->first; i < group->end; i++)
    beams = MAX(beams, flags_at(group, i));
  return BEAMED_STEM_LENGTH + (beams > 1) * 0.25 + MAX(beams - 2, 0) * BEAM_PITCH +
         (tremolo_strokes(group, index) > 0);
}

/* On the staff, stems from ledger lines reach the middle line. */
static double reach_middle(const Group *group, double tip, RsSide side) {
  return group->on_staff ? side * fmax(side * tip, side * RS_MIDDLE_LINE) : tip;
}

/* The flag ends clear of the head, and of any tremolo. */
static double flagged_length(const Group *group) {
  bool up = group->stems[group->first].side == RS_ABOVE;
  RsBox flag = rs_glyph_box(rs_glyph_flag(rs_system_event(group->system, group->first)->value, up));
  return fmax(STEM_LENGTH, flag.bottom - flag.top + 0.55) +
         tremolo_strokes(group, group->first) * TREMOLO_PITCH;
}

static void draw_single(const Group *group) {
  RsStem *stem = &group->stems[group->first];
  int value = rs_event_head_value(rs_system_event(group->system, group->first));
  bool flagged = rs_flag_count(value) > 0;
  double length = TAB_STEM_LENGTH;
  if (group->on_staff) {
    /* One that points away from the staff is shorter. */
    double outside = stem->side * (stem->neck - RS_MIDDLE_LINE);
    length = flagged ? flagged_length(group) : STEM_LENGTH - CLAMP(outside / 3, 0, 0.75);
  } else if (value == 2) {
    stem->root += TAB_STEM_LENGTH / 2;
  }
  stem->tip = reach_middle(group, stem->neck + stem->side * length, stem->side);
  draw_stem(group, group->first);
  if (flagged)
    rs_drawing_glyph(
        group->system->drawing, RS_ROLE_STEM, rs_glyph_flag(value, stem->side == RS_ABOVE),
        (RsPoint){stem->x + RS_STEM_THICKNESS / 2, stem->tip}, group->on_staff ? 1 : TAB_FLAG_SIZE);
}

/* A beam follows its outer notes at half their slant, and is level if an inner one sticks out. */
static double beam_slope(const Group *group) {
  const RsStem *first = &group->stems[group->first];
  const RsStem *last = &group->stems[group->end - 1];
  double outermost = fmax(first->side * first->neck, first->side * last->neck);
  for (const RsStem *stem = first + 1; stem < last; stem++)
    if (first->side * stem->neck > outermost)
      return 0;
  if (last == first)
    return 0;
  double span = last->x - first->x;
  double most = MIN(1.0, floor(4 * STEEPEST_BEAM * span) / 4);
  return CLAMP((last->neck - first->neck) / 2, -most, most) / span;
}

/* The y of the middle of the outer beam at the first stem. */
static double beam_start(const Group *group, double slope) {
  const RsStem *first = &group->stems[group->first];
  if (!group->on_staff)
    return first->neck + TAB_STEM_LENGTH - TAB_BEAM_THICKNESS / 2;
  double outward = -INFINITY;
  for (int i = group->first; i < group->end; i++) {
    const RsStem *stem = &group->stems[i];
    double length = beamed_length(group, i);
    double tip = reach_middle(group, stem->neck + stem->side * length, stem->side);
    outward = fmax(outward, stem->side * (tip - slope * (stem->x - first->x)));
  }
  /* It starts on, astride or under a line, as one in mid-space leaves slivers of white. */
  outward = ceil(4 * outward - 0.01) / 4;
  return first->side * (outward - floor(outward) == 0.5 ? outward + 0.25 : outward);
}

/* A beam of one note points to the note with which it makes up a longer value. */
static bool hook_points_left(const Group *group, int index) {
  const RsScoreEvent *event = rs_system_event(group->system, index);
  if (event->beam != RS_GROUP_CONTINUE)
    return event->beam == RS_GROUP_END;
  return event->tick / event->ticks % 2 == 1;
}

/* Only the outer beam runs on from one triplet into the next. */
static int beams_before(const Group *group, int index) {
  if (index == group->first || index == group->end)
    return 0;
  bool parts = rs_system_event(group->system, index)->tuplet == RS_GROUP_BEGIN ||
               rs_system_event(group->system, index - 1)->tuplet == RS_GROUP_END;
  return parts ? 1 : MIN(flags_at(group, index - 1), flags_at(group, index));
}

static void draw_beams(const Group *group, double start, double slope) {
  const RsStem *stems = group->stems;
  double origin = stems[group->first].x;
  double pitch = -stems[group->first].side * (group->on_staff ? BEAM_PITCH : TAB_BEAM_PITCH);
  for (int from = group->first; from < group->end; from++) {
    for (int level = beams_before(group, from); level < flags_at(group, from); level++) {
      int to = from;
      while (beams_before(group, to + 1) > level)
        to++;
      double left = stems[from].x - RS_STEM_THICKNESS / 2;
      double right = stems[to].x + RS_STEM_THICKNESS / 2;
      if (to == from && hook_points_left(group, from))
        left -= BEAM_HOOK_LENGTH;
      else if (to == from)
        right += BEAM_HOOK_LENGTH;
      double y = start + level * pitch;
      rs_drawing_beam(group->system->drawing, (RsPoint){left, y + slope * (left - origin)},
                      (RsPoint){right, y + slope * (right - origin)},
                      group->on_staff ? BEAM_THICKNESS : TAB_BEAM_THICKNESS);
    }
  }
}

static void draw_beamed(const Group *group) {
  double slope = beam_slope(group);
  double start = beam_start(group, slope);
  for (int i = group->first; i < group->end; i++) {
    RsStem *stem = &group->stems[i];
    stem->tip = start + slope * (stem->x - group->stems[group->first].x) + stem->side * 0.15;
    draw_stem(group, i);
  }
  draw_beams(group, start, slope);
}

void rs_stems_draw(RsSystem *system, RsStem *stems, bool on_staff) {
  for (int first = 0, end = 1; first < system->count; first = end++) {
    while (end < system->count && rs_group_goes_on(rs_system_event(system, end)->beam))
      end++;
    Group group = {system, stems, first, end, on_staff};
    if (rs_system_event(system, first)->beam != RS_GROUP_NONE)
      draw_beamed(&group);
    else if (rs_system_event(system, first)->note_count > 0)
      draw_single(&group);
  }
}

static void draw_triplet_bracket(RsDrawing *drawing, double left, double right, RsBox number,
                                 RsSide side) {
  double y = rs_box_centre(number).y;
  rs_drawing_horizontal(drawing, RS_ROLE_LINE, left, number.left - 0.3, y, RS_THIN_LINE);
  rs_drawing_horizontal(drawing, RS_ROLE_LINE, number.right + 0.3, right, y, RS_THIN_LINE);
  rs_drawing_vertical(drawing, RS_ROLE_LINE, left, y, y - side * TRIPLET_HOOK, RS_THIN_LINE);
  rs_drawing_vertical(drawing, RS_ROLE_LINE, right, y, y - side * TRIPLET_HOOK, RS_THIN_LINE);
}

/* A bracket is needed unless a beam already shows which notes belong together. */
static void draw_triplet(RsSystem *system, const RsStem *stems, int first, int last) {
  bool beamed = last > first;
  int sides = 0;
  for (int i = first; i <= last; i++) {
    const RsScoreEvent *event = rs_system_event(system, i);
    beamed = beamed && (i == first || rs_group_goes_on(event->beam));
    sides += event->note_count ? stems[i].side : 0;
  }
  RsSide side = sides > 0 || (sides == 0 && !system->engraver->style.staff) ? RS_BELOW : RS_ABOVE;
  double left = beamed ? stems[first].x : system->x[first] - 0.8;
  double right = beamed ? stems[last].x : system->x[last] + 0.8;
  RsDrawing *drawing = system->drawing;
  guint start = drawing->marks->len;
  const RsText *three = rs_lettering_text(drawing->lettering, RS_TYPEFACE_TUPLET, "3");
  RsPoint origin = {(left + right - three->width) / 2, RS_MIDDLE_LINE};
  RsBox number = rs_drawing_text(drawing, RS_ROLE_LABEL, three, origin)->box;
  if (!beamed && last > first)
    draw_triplet_bracket(drawing, left, right, number, side);
  rs_drawing_clear_of_rest(drawing, start, side, TRIPLET_CLEARANCE);
}

void rs_stems_draw_triplets(RsSystem *system, const RsStem *stems) {
  for (int first = 0, end = 1; first < system->count; first = end++) {
    while (end < system->count && rs_group_goes_on(rs_system_event(system, end)->tuplet))
      end++;
    if (rs_system_event(system, first)->tuplet != RS_GROUP_NONE)
      draw_triplet(system, stems, first, end - 1);
  }
}

RsExtent rs_rest_extent(const RsScoreEvent *event) {
  if (event->played_ms)
    return (RsExtent){0};
  if (event->folded_bars)
    return (RsExtent){LONG_REST_HALF_WIDTH, LONG_REST_HALF_WIDTH};
  RsBox box = rs_glyph_box(rs_glyph_rest(event->value));
  double half = (box.right - box.left) / 2;
  return (RsExtent){half, half + event->dots * (REST_DOT_GAP + rs_glyph_box(RS_GLYPH_DOT).right)};
}

/* A thick line between two strokes, under the number of bars. */
static void draw_long_rest(RsDrawing *drawing, RsPoint centre, int bars) {
  double left = centre.x - LONG_REST_HALF_WIDTH;
  double right = centre.x + LONG_REST_HALF_WIDTH;
  rs_drawing_horizontal(drawing, RS_ROLE_SYMBOL, left, right, centre.y, LONG_REST_THICKNESS);
  rs_drawing_vertical(drawing, RS_ROLE_LINE, left, centre.y - 1, centre.y + 1, RS_THIN_LINE);
  rs_drawing_vertical(drawing, RS_ROLE_LINE, right, centre.y - 1, centre.y + 1, RS_THIN_LINE);
  rs_signatures_draw_number(drawing, bars, centre.x, -LONG_REST_THICKNESS);
}

void rs_rest_draw(RsSystem *system, int index, double middle_y, double line_y, double line_gap) {
  const RsScoreEvent *event = rs_system_event(system, index);
  if (event->played_ms)
    return;
  RsGlyph glyph = rs_glyph_rest(event->value);
  double x = system->x[index];
  if (event->whole_bar)
    x = (x - system->columns[index].lead + system->columns[index].meter_width +
         system->end_x[index]) /
        2;
  if (event->folded_bars) {
    draw_long_rest(system->drawing, (RsPoint){x, middle_y}, event->folded_bars);
    return;
  }
  double y = event->value > 2 ? middle_y : line_y - (event->value == 1) * line_gap;
  RsPoint origin = {x - rs_box_centre(rs_glyph_box(glyph)).x, y};
  double right = rs_drawing_glyph(system->drawing, RS_ROLE_SYMBOL, glyph, origin, 1)->box.right;
  if (event->dots && !event->whole_bar)
    rs_drawing_glyph(system->drawing, RS_ROLE_SYMBOL, RS_GLYPH_DOT,
                     (RsPoint){right + REST_DOT_GAP, line_y - line_gap / 2}, 1);
}
