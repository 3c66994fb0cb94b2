/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/staff-curves.h"

#include <math.h>

#define TIE_ROOM 0.9
#define SLIDE_ROOM 1.5
#define QUARTER_BEND_ROOM 1.6
#define BEND_ROOM 3.0 /* for a small head with its accidental */
#define RELEASE_ROOM 2.2
#define SMALL_SIZE 0.68
#define SLUR_CLEARANCE 0.95 /* from the middle of a head */
#define HIGHEST_SLUR 2.2

/* One note of the system, with what has been drawn of it. */
typedef struct {
  RsSystem *system;
  const RsHeads *heads; /* of all events */
  const RsStem *stems;
  int index;
  int note;
} Place;

static const RsScoreNote *note_at(Place place) {
  return rs_system_note(place.system, place.index, place.note);
}

static bool on_line(Place place) {
  return place.index >= 0 && place.index < place.system->count;
}

static Place place_of(Place place, int score_note) {
  place.index = rs_system_index_of(place.system, score_note);
  place.note = score_note - rs_system_event(place.system, place.index)->first_note;
  return place;
}

static RsPoint centre_of(Place place) {
  RsPoint centre = place.heads[place.index].heads[place.note].centre;
  return (RsPoint){place.system->x[place.index] + centre.x, centre.y};
}

static double bend_room(const RsScoreNote *note) {
  if (note->bend_cents < 100)
    return note->bend_cents ? QUARTER_BEND_ROOM : 0;
  return BEND_ROOM + (note->techniques & RS_TECHNIQUE_RELEASE ? RELEASE_ROOM : 0);
}

static bool slides_from_nowhere(const RsScoreNote *note) {
  return (note->techniques & RS_TECHNIQUE_SLIDE) && note->previous == RS_SCORE_NONE;
}

RsExtent rs_staff_curves_room(const RsScore *score, const RsScoreEvent *event) {
  RsExtent room = {0};
  for (int i = 0; i < event->note_count; i++) {
    const RsScoreNote *note = &score->notes[event->first_note + i];
    double right = bend_room(note) + (note->legato_out & RS_TECHNIQUE_SLIDE ? SLIDE_ROOM : 0);
    room.right = fmax(room.right, fmax(right, note->tied_to ? TIE_ROOM : 0));
    if (slides_from_nowhere(note))
      room.left = SLIDE_ROOM;
  }
  return room;
}

/* Away from the stem for one note, and outwards from the middle of a chord. */
static RsSide tie_side(Place place) {
  int from_middle = 2 * place.note - (place.heads[place.index].count - 1);
  if (from_middle == 0)
    return -place.stems[place.index].side;
  return from_middle > 0 ? RS_ABOVE : RS_BELOW;
}

/* The end of a tie that leaves (1) or reaches (-1) a note. It lies over the head where nothing is
 * in the way, and else beside the chord. */
static RsPoint tie_end(Place place, RsSide side, int heading) {
  const RsHeads *heads = &place.heads[place.index];
  RsPoint centre = centre_of(place);
  RsSide stem = place.stems[place.index].side;
  bool outermost = centre.y == (side == RS_ABOVE ? heads->top : heads->bottom);
  bool stem_in_way = stem == side && (heading > 0) == (stem == RS_ABOVE);
  bool dotted = heading > 0 && rs_system_event(place.system, place.index)->dots;
  if (outermost && !stem_in_way && !dotted)
    return (RsPoint){centre.x + heading * 0.3, centre.y + side * 0.7};
  double edge = heading > 0 ? heads->right : -heads->half_width;
  for (int i = 0; i < heads->count && heading < 0; i++)
    if (fabs(heads->heads[i].centre.y - centre.y) < 1)
      edge = MIN(edge, heads->heads[i].centre.x - heads->half_width);
  return (RsPoint){place.system->x[place.index] + edge + heading * 0.2,
                   centre.y + side * (outermost ? 0.45 : 0.25)};
}

static void draw_tie(RsDrawing *drawing, RsPoint from, RsPoint to, RsSide side) {
  double rise = rs_bow_rise(to.x - from.x);
  /* A crown that runs along a staff line is hard to see. */
  double crown = from.y + side * rise;
  if (crown > -0.3 && crown < RS_STAFF_HEIGHT + 0.3 && fabs(crown - round(crown)) < 0.2)
    rise = side * (round(crown) - from.y) + (rise > 0.6 ? -0.27 : 0.27);
  rs_drawing_bow(drawing, from, to, side, rise);
}

static void draw_ties(Place place) {
  RsSystem *system = place.system;
  const RsScoreNote *note = note_at(place);
  RsSide side = tie_side(place);
  if (note->tied_from && !on_line(place_of(place, note->previous))) {
    RsPoint to = tie_end(place, side, -1);
    draw_tie(system->drawing, (RsPoint){system->music_left + 0.2, to.y}, to, side);
  }
  if (!note->tied_to)
    return;
  Place next = place_of(place, note->next);
  RsPoint from = tie_end(place, side, 1);
  RsPoint to = {system->right - 0.25, from.y};
  if (on_line(next))
    to = tie_end(next, side, -1);
  if (on_line(next) && system->columns[next.index].ottava != system->columns[place.index].ottava) {
    /* The heads are at different heights, so it is drawn in halves, as between two lines. */
    double bar_line = system->end_x[place.index];
    draw_tie(system->drawing, from, (RsPoint){bar_line - 0.25, from.y}, side);
    draw_tie(system->drawing, (RsPoint){bar_line, to.y}, to, side);
    return;
  }
  from.y = to.y = side * fmax(side * from.y, side * to.y);
  draw_tie(system->drawing, from, to, side);
}

static RsPoint slur_end(Place place, RsSide side) {
  const RsStem *stem = &place.stems[place.index];
  if (stem->side == side && rs_event_has_stem(rs_system_event(place.system, place.index)))
    return (RsPoint){stem->x, stem->tip + side * 0.6};
  const RsHeads *heads = &place.heads[place.index];
  double y = side == RS_ABOVE ? heads->top : heads->bottom;
  return (RsPoint){place.system->x[place.index], y + side * SLUR_CLEARANCE};
}

/* Arches over the notes between its ends, and lifts the ends when that is not enough. */
static void draw_slur(Place place, int first, int last) {
  RsSystem *system = place.system;
  RsSide side = RS_BELOW;
  for (int i = MAX(first, 0); i <= MIN(last, system->count - 1); i++)
    if (place.stems[i].side == RS_BELOW)
      side = RS_ABOVE;
  place.index = MAX(first, 0);
  RsPoint from = slur_end(place, side);
  place.index = MIN(last, system->count - 1);
  RsPoint to = slur_end(place, side);
  from.x = first < 0 ? system->music_left + 0.2 : from.x + 0.1;
  if (first >= 0 && place.stems[first].side != side) /* it leaves from the end of a bend */
    from.x += bend_room(rs_system_note(system, first, place.heads[first].count - 1));
  to.x = last >= system->count ? system->right - 0.25 : to.x - 0.1;
  double rise = rs_bow_rise(to.x - from.x) + 0.15;
  double lift = 0;
  for (place.index = MAX(first + 1, 0); place.index < MIN(last, system->count); place.index++) {
    if (place.heads[place.index].count == 0)
      continue;
    RsPoint over = slur_end(place, side);
    double t = CLAMP((over.x - from.x) / (to.x - from.x), 0.05, 0.95);
    double excess = side * (over.y - from.y - t * (to.y - from.y));
    double arch = 4 * t * (1 - t);
    rise = CLAMP(excess / arch, rise, HIGHEST_SLUR);
    lift = MAX(lift, excess - rise * arch);
  }
  from.y += side * lift;
  to.y += side * lift;
  rs_drawing_bow(system->drawing, from, to, side, rise);
}

/* The event where the run of hammer-ons, pull-offs and slides that leaves a note ends. */
static int legato_end(Place place) {
  int last = place.index;
  while (on_line(place) && note_at(place)->next != RS_SCORE_NONE) {
    bool legato = note_at(place)->legato_out != 0;
    place = place_of(place, note_at(place)->next);
    if (legato)
      last = place.index;
  }
  return last;
}

/* One slur covers a whole run, however many strings take part. */
static void draw_slurs(Place place) {
  int covered = 0;
  for (place.index = 0; place.index < place.system->count; place.index++) {
    int first = place.index;
    int last = place.index;
    for (place.note = 0; place.note < place.heads[place.index].count; place.note++) {
      const RsScoreNote *note = note_at(place);
      bool arrives = !note->tied_from && note->previous != RS_SCORE_NONE &&
                     !on_line(place_of(place, note->previous));
      if (arrives)
        first = -1;
      if (arrives || note->legato_out)
        last = MAX(last, legato_end(place));
    }
    if (last > first && place.index >= covered) {
      draw_slur(place, first, last);
      covered = last;
    }
  }
}

static void draw_slides(Place place) {
  RsSystem *system = place.system;
  const RsScoreNote *note = note_at(place);
  if (!(note->techniques & RS_TECHNIQUE_SLIDE))
    return;
  RsPoint to = {system->x[place.index] + place.heads[place.index].left - 0.25, centre_of(place).y};
  RsPoint from = {to.x - SLIDE_ROOM + 0.3, to.y + 0.6};
  double rising = 1;
  if (note->previous != RS_SCORE_NONE) {
    Place before = place_of(place, note->previous);
    rising = note_at(before)->pitch <= note->pitch ? 1 : -1;
    from.y = to.y + rising * 0.6;
    if (on_line(before))
      from = (RsPoint){system->x[before.index] + place.heads[before.index].right + 0.25 +
                           bend_room(note_at(before)),
                       centre_of(before).y + rising * 0.15};
  }
  to.y -= rising * 0.15;
  rs_drawing_line(system->drawing, from, to, RS_THIN_LINE);
}

/* Whether a small head needs an accidental after what the key and the bar so far have said. */
static bool needs_accidental(Place place, RsSpelling spelling) {
  const RsScore *score = place.system->engraver->score;
  int alter =
      rs_key_signature_alter(rs_key_fifths(rs_system_section(place.system)->key), spelling.step);
  const RsScoreEvent *last = rs_system_event(place.system, place.index);
  for (const RsScoreEvent *event = &score->events[score->bars[last->bar].first_event];
       event <= last; event++) {
    for (int i = 0; i < event->note_count; i++) {
      RsSpelling earlier = score->notes[event->first_note + i].spelling;
      if (rs_spelling_height(earlier) == rs_spelling_height(spelling))
        alter = earlier.alter;
    }
  }
  return alter != spelling.alter;
}

static RsPoint draw_small_head(Place place, RsSpelling spelling, double right, bool accidental) {
  RsDrawing *drawing = place.system->drawing;
  double half = SMALL_SIZE * rs_glyph_box(RS_GLYPH_BLACK_HEAD).right / 2;
  RsPoint centre = {right - half - 0.2,
                    rs_staff_y(place.system->columns[place.index].top_line, spelling)};
  rs_ledgers_draw(drawing, centre, half + 0.2);
  rs_drawing_glyph(drawing, RS_ROLE_LINE, RS_GLYPH_BLACK_HEAD, (RsPoint){centre.x - half, centre.y},
                   SMALL_SIZE);
  if (accidental) {
    RsGlyph glyph = rs_glyph_accidental(spelling.alter);
    double x = centre.x - half - 0.25 - SMALL_SIZE * rs_glyph_box(glyph).right;
    rs_drawing_glyph(drawing, RS_ROLE_LINE, glyph, (RsPoint){x, centre.y}, SMALL_SIZE);
  }
  return centre;
}

static void draw_pointed_slur(RsDrawing *drawing, RsPoint from, RsPoint to, RsSide side) {
  from = (RsPoint){from.x + 0.2, from.y + side * 0.75};
  to = (RsPoint){to.x - 0.1, to.y + side * 0.65};
  RsPoint point = {(from.x + to.x) / 2, side * (fmax(side * from.y, side * to.y) + 1.0)};
  rs_drawing_line(drawing, from, point, RS_THIN_LINE);
  rs_drawing_line(drawing, point, to, RS_THIN_LINE);
}

/* A quarter-tone bend has no pitch to show: it is a small curl. */
static void draw_curl(RsDrawing *drawing, RsPoint from) {
  RsPoint to = {from.x + QUARTER_BEND_ROOM - 0.5, from.y - 1.3};
  rs_drawing_curve(drawing, (RsPoint[]){from, {to.x - 0.3, from.y}, {to.x, from.y - 0.5}, to},
                   RS_THIN_LINE);
}

/* As the key has it, or else a second or a third above the note. */
static RsSpelling spell_bend(const RsScoreNote *note, RsKey key) {
  static const int naturals[] = {0, 2, 4, 5, 7, 9, 11};
  int semitones = note->bend_cents / 100;
  int pitch = note->pitch + semitones;
  int height = rs_spelling_height(note->spelling) + (semitones + 1) / 2;
  RsSpelling spelling = {.step = (height + 7) % 7, .octave = (height + 7) / 7 - 1};
  spelling.alter = pitch - 12 * (spelling.octave + 1) - naturals[MAX(spelling.step, 0)];
  bool plain =
      spelling.alter == 0 || (ABS(spelling.alter) == 1 && !rs_key_contains((RsKey){0}, pitch));
  return plain && !rs_key_contains(key, pitch) ? spelling : rs_spell(pitch, key, (RsChord){0}, -1);
}

static void draw_bend(Place place) {
  const RsScoreNote *note = note_at(place);
  RsDrawing *drawing = place.system->drawing;
  RsPoint centre = centre_of(place);
  double x = place.system->x[place.index] + place.heads[place.index].right;
  if (note->bend_cents < 100) {
    draw_curl(drawing, (RsPoint){x + 0.25, centre.y - 0.15});
    return;
  }
  RsSpelling target = spell_bend(note, rs_system_section(place.system)->key);
  RsSide side = tie_side(place);
  RsPoint bent = draw_small_head(place, target, x + BEND_ROOM, needs_accidental(place, target));
  draw_pointed_slur(drawing, centre, bent, side);
  if (note->techniques & RS_TECHNIQUE_RELEASE) {
    bool same_line = rs_spelling_height(target) == rs_spelling_height(note->spelling);
    RsPoint back = draw_small_head(place, note->spelling, x + bend_room(note), same_line);
    draw_pointed_slur(drawing, bent, back, side);
  }
}

void rs_staff_curves_draw(RsSystem *system, const RsHeads *heads, const RsStem *stems) {
  Place place = {system, heads, stems};
  for (place.index = 0; place.index < system->count; place.index++) {
    for (place.note = 0; place.note < heads[place.index].count; place.note++) {
      guint first = system->drawing->marks->len;
      draw_ties(place);
      draw_slides(place);
      if (note_at(place)->bend_cents > 0)
        draw_bend(place);
      rs_drawing_assign(system->drawing, first, place.index, place.note);
    }
  }
  draw_slurs(place);
}
