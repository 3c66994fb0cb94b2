/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "formats/sheet/performance.h"

#include "formats/sheet/tempo-map.h"

#include <math.h>

#define SAME_PLACE_QUARTERS 1e-3
/* A tie, slur or slide reaches over a rest of no more than this. */
#define LONGEST_GAP_QUARTERS 2.01
#define SHORTEST_NOTE_SECONDS 0.01
/* Let ring goes on for at least this long under the next note, and dies away after the longest. */
#define SHORTEST_RING_SECONDS 0.35
#define LONGEST_RING_SECONDS 4.0
#define RELEASED_SHARE 0.35 /* of a bend's peak, or less, at its end */
#define NONE (-1)

static bool is_multiple(double value, double step) {
  return fabs(value - step * round(value / step)) < SAME_PLACE_QUARTERS;
}

void rs_sheet_notes_swing(RsSheetNote *notes, guint count, int value, double bar_end) {
  double half = 4.0 / value;
  double pair = 2 * half;
  int pairs = (int)(bar_end / pair + SAME_PLACE_QUARTERS);
  g_autofree bool *uneven = g_new0(bool, pairs + 1);
  uneven[pairs] = true; /* what lies outside the whole pairs */
  for (int pass = 0; pass < 2; pass++) {
    for (RsSheetNote *note = notes; note < notes + count; note++) {
      double ends[] = {note->place.quarters, note->place.quarters + note->quarters};
      for (int i = 0; i < 2; i++) {
        bool *flag = &uneven[ends[i] < 0 ? pairs : (int)fmin(ends[i] / pair, pairs)];
        if (is_multiple(ends[i], pair))
          continue;
        if (pass == 0)
          *flag |= note->in_tuplet || !is_multiple(ends[i], half);
        else if (!*flag)
          ends[i] += half / 3;
      }
      note->place.quarters = ends[0];
      note->quarters = ends[1] - ends[0];
    }
  }
}

static double end_of(const RsSheetNote *note) {
  return note->place.quarters + note->quarters;
}

static RsSheetNote *reaching(GArray *notes, int index, const RsSheetNote *next) {
  RsSheetNote *note = index == NONE ? NULL : &g_array_index(notes, RsSheetNote, index);
  return note && note->place.quarters < next->place.quarters &&
                 next->place.quarters - end_of(note) <= LONGEST_GAP_QUARTERS
             ? note
             : NULL;
}

/* The bends of both become one curve. */
static void extend(RsSheetNote *head, const RsSheetNote *tail) {
  RsNote *note = &head->note;
  double length = fmax(end_of(tail), end_of(head)) - head->place.quarters;
  for (int i = 0; i < note->bend_point_count; i++)
    note->bend_points[i].position *= (float)(head->quarters / length);
  for (int i = 0; i < tail->note.bend_point_count; i++) {
    RsBendPoint point = tail->note.bend_points[i];
    double quarters = tail->place.quarters + point.position * tail->quarters - head->place.quarters;
    int at = MIN(note->bend_point_count, RS_MAX_BEND_POINTS - 1);
    point.position =
        fmaxf((float)fmin(quarters / length, 1), at > 0 ? note->bend_points[at - 1].position : 0);
    note->bend_points[at] = point;
    note->bend_point_count = at + 1;
  }
  note->techniques |= tail->note.techniques & (RS_TECHNIQUE_VIBRATO | RS_TECHNIQUE_TREMOLO);
  head->quarters = length;
  head->leaves_by |= tail->leaves_by;
  head->rings |= tail->rings;
}

static unsigned arrival(const RsSheetNote *from, const RsNote *note) {
  if (!from || note->techniques & RS_TECHNIQUES_LEGATO)
    return 0;
  if (from->leaves_by & RS_TECHNIQUE_SLIDE)
    return RS_TECHNIQUE_SLIDE;
  return !from->leaves_by || note->pitch == from->note.pitch ? 0
         : note->pitch > from->note.pitch                    ? RS_TECHNIQUE_HAMMER
                                                             : RS_TECHNIQUE_PULL;
}

/* Returns the struck notes, each with its ties, and marked with how it is arrived at. */
static GArray *join(const GArray *written) {
  GArray *struck = g_array_new(FALSE, FALSE, sizeof(RsSheetNote));
  int last_on_string[RS_MAX_STRINGS + 1];
  int last_of_pitch[RS_MAX_PITCH + 1];
  memset(last_on_string, NONE, sizeof last_on_string);
  memset(last_of_pitch, NONE, sizeof last_of_pitch);
  for (guint i = 0; i < written->len; i++) {
    RsSheetNote next = g_array_index(written, RsSheetNote, i);
    RsNote *note = &next.note;
    RsSheetNote *before = reaching(struck, last_on_string[note->string], &next);
    RsSheetNote *head = before && before->note.pitch == note->pitch
                            ? before
                            : reaching(struck, last_of_pitch[note->pitch], &next);
    if (next.tied && head) {
      extend(head, &next);
      continue;
    }
    note->techniques |= arrival(before, note);
    if (before) /* a string sounds one note at a time */
      before->quarters = fmin(before->quarters, next.place.quarters - before->place.quarters);
    last_on_string[note->string] = note->string > 0 ? (int)struck->len : NONE;
    last_of_pitch[note->pitch] = (int)struck->len;
    g_array_append_val(struck, next);
  }
  return struck;
}

static void name_bend(RsNote *note) {
  float peak = 0;
  for (int i = 0; i < note->bend_point_count; i++)
    peak = fmaxf(peak, note->bend_points[i].cents);
  if (peak == 0)
    note->bend_point_count = 0;
  else if (note->bend_points[note->bend_point_count - 1].cents <= RELEASED_SHARE * peak)
    note->techniques |= RS_TECHNIQUE_BEND | RS_TECHNIQUE_RELEASE;
  else
    note->techniques |= RS_TECHNIQUE_BEND;
}

/* A note rings through the passage that is marked so and the chord after it, unless its string, or
 * without one its pitch, is struck again. Goes backwards, a chord at a time. */
static void let_ring(RsSheetNote *notes, guint count) {
  double struck_again[RS_MAX_STRINGS + 1 + RS_MAX_PITCH + 1];
  for (size_t i = 0; i < G_N_ELEMENTS(struck_again); i++)
    struck_again[i] = INFINITY;
  double until = 0;
  for (guint end = count, first = count; end > 0; end = first) {
    double onset = notes[end - 1].note.onset_seconds;
    double chord_end = onset + SHORTEST_RING_SECONDS;
    bool rings = false;
    for (; first > 0 && notes[first - 1].note.onset_seconds == onset; first--) {
      RsNote *note = &notes[first - 1].note;
      double *again = &struck_again[note->string ? note->string : RS_MAX_STRINGS + 1 + note->pitch];
      chord_end = fmax(chord_end, note->offset_seconds);
      if (notes[first - 1].rings) {
        double ring_end = fmin(fmin(until, *again), note->offset_seconds + LONGEST_RING_SECONDS);
        note->offset_seconds = fmax(note->offset_seconds, ring_end);
        rings = true;
      }
      *again = onset;
    }
    until = rings ? fmax(until, chord_end) : chord_end;
  }
}

void rs_sheet_notes_perform(const GArray *written, const GArray *tempo_map, GArray *played) {
  g_autoptr(GArray) struck = join(written);
  RsSheetNote *notes = (RsSheetNote *)struck->data;
  for (guint i = 0; i < struck->len; i++) {
    RsNote *note = &notes[i].note;
    note->onset_seconds = rs_tempo_map_seconds_at(tempo_map, fmax(notes[i].place.quarters, 0));
    note->offset_seconds = fmax(rs_tempo_map_seconds_at(tempo_map, end_of(&notes[i])),
                                note->onset_seconds + SHORTEST_NOTE_SECONDS);
    note->edited = note->string > 0 ? RS_EDITED_STRING : 0; /* the author chose it */
    name_bend(note);
  }
  let_ring(notes, struck->len);
  for (guint i = 0; i < struck->len; i++)
    g_array_append_val(played, notes[i].note);
}
