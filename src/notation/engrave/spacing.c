/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/spacing.h"

#include "notation/engrave/heads.h"
#include "notation/engrave/markings.h"
#include "notation/engrave/staff.h"
#include "notation/engrave/tablature.h"

#include <math.h>

/* Twice the duration takes about one and a half times the room, as in engraved music. */
#define QUARTER_GAP 4.3
#define DURATION_EXPONENT 0.58

/* Crowded notes count for this much more than the room in which they would just fit. */
#define BREATHING_ROOM 1.15

#define WIDEST_PLAIN_GAP 2.7 /* between two-digit frets */
#define SHORTEST_RUN 4

#define STAFF_CLEARANCE 0.5
#define FRET_CLEARANCE 0.9 /* so that 1 and 2 do not read as 12 */
#define AFTER_BAR_LINE 1.0
#define BEFORE_BAR_LINE 0.9
#define CHORD_NAME_CLEARANCE 1.0

/* The top lines: a written F5 and A3, which sound an octave lower. */
#define TREBLE_TOP_LINE (7 * 4 + 3)
#define BASS_TOP_LINE (7 * 2 + 5)

/* A bar goes under "8va" when it climbs past four ledger lines and stays above the middle line. */
#define OTTAVA_HIGHEST_Y (-4.5)
#define OTTAVA_LOWEST_Y RS_MIDDLE_LINE

/* The heights of the highest and lowest notes of some events. */
static RsBox staff_range(const RsScore *score, const RsScoreEvent *events, int count,
                         int top_line) {
  RsBox range = {.top = INFINITY, .bottom = -INFINITY};
  for (int e = 0; e < count; e++) {
    for (int n = 0; n < events[e].note_count; n++) {
      double y = rs_staff_y(top_line, score->notes[events[e].first_note + n].spelling);
      range.top = MIN(range.top, y);
      range.bottom = MAX(range.bottom, y);
    }
  }
  return range;
}

/* The stems of a beamed group point away from the note that is farthest from the middle line. */
static void choose_stems(const RsScore *score, const RsScoreEvent *events, int count,
                         RsColumn *columns) {
  int top_line = rs_instrument_is_bass(&score->instrument) ? BASS_TOP_LINE : TREBLE_TOP_LINE;
  RsBox bar = staff_range(score, events, count, top_line);
  bool ottava = bar.top <= OTTAVA_HIGHEST_Y && bar.bottom <= OTTAVA_LOWEST_Y;
  if (ottava)
    top_line += 7;
  for (int first = 0, end = 1; first < count; first = end++) {
    while (end < count && rs_group_goes_on(events[end].beam))
      end++;
    RsBox range = staff_range(score, &events[first], end - first, top_line);
    bool up = range.bottom - RS_MIDDLE_LINE > RS_MIDDLE_LINE - range.top;
    for (int i = first; i < end; i++)
      columns[i] = (RsColumn){.top_line = top_line, .ottava = ottava, .stem_up = up};
  }
}

static void make_room(RsColumn *columns, int index, RsExtent extent, RsExtent before,
                      double clearance) {
  columns[index].lead = MAX(columns[index].lead, extent.left + AFTER_BAR_LINE);
  columns[index].ink_gap = MAX(columns[index].ink_gap, extent.right + BEFORE_BAR_LINE);
  if (index > 0)
    columns[index - 1].least_gap =
        MAX(columns[index - 1].least_gap, before.right + clearance + extent.left);
}

static void make_room_for_notes(const RsEngraver *engraver, const RsScoreEvent *events, int count,
                                RsColumn *columns) {
  RsExtent staff = {0};
  RsExtent frets = {0};
  for (int i = 0; i < count; i++) {
    if (engraver->style.staff) {
      RsExtent extent = rs_staff_extent(engraver, &events[i], &columns[i]);
      make_room(columns, i, extent, staff, STAFF_CLEARANCE);
      staff = extent;
    }
    if (engraver->style.tablature) {
      RsExtent extent = rs_tablature_extent(engraver, &events[i]);
      make_room(columns, i, extent, frets, FRET_CLEARANCE);
      frets = extent;
    }
    double quarters = (double)events[i].ticks / RS_TICKS_PER_QUARTER;
    columns[i].ideal_gap = QUARTER_GAP * pow(quarters, DURATION_EXPONENT);
  }
  columns[count - 1].least_gap = columns[count - 1].ink_gap;
}

/* Where notes are held apart by their width and not by their time, all the bar's gaps grow alike,
 * so that a run of one- and two-digit frets is evenly spaced and longer notes still look longer. */
static void even_out(RsColumn *columns, int count) {
  int crowded = 0;
  double shortfall = 0;
  for (int i = 0; i + 1 < count; i++) {
    double lack = fmin(columns[i].least_gap, WIDEST_PLAIN_GAP) - columns[i].ideal_gap;
    crowded += lack > 0;
    shortfall = fmax(shortfall, lack);
  }
  for (int i = 0; i < count && crowded >= SHORTEST_RUN; i++)
    columns[i].ideal_gap += shortfall;
}

/* A name must end before the next begins, and before its bar ends. */
static void make_room_for_names(const RsEngraver *engraver, const RsScoreEvent *events, int count,
                                RsColumn *columns) {
  for (int first = count - 1, end = count; first >= 0; first--) {
    if (events[first].chord == RS_SCORE_NONE)
      continue;
    g_autofree char *name =
        rs_chord_label(engraver, engraver->score->chords[events[first].chord].chord);
    double width = rs_name_width(engraver->lettering, RS_TYPEFACE_CHORD, name);
    width += end < count ? CHORD_NAME_CLEARANCE : -RS_CHORD_NAME_INSET;
    double stretch = rs_columns_fit(&columns[first], end - first, width);
    for (int i = first; i < end; i++)
      columns[i].least_gap = rs_column_gap(&columns[i], stretch);
    end = first;
  }
}

RsBarSpacing *rs_bar_spacing_new(const RsEngraver *engraver, int index) {
  const RsScoreBar *bar = &engraver->score->bars[index];
  const RsScoreEvent *events = &engraver->score->events[bar->first_event];
  RsBarSpacing *self = g_malloc0(sizeof *self + bar->event_count * sizeof(RsColumn));
  choose_stems(engraver->score, events, bar->event_count, self->columns);
  make_room_for_notes(engraver, events, bar->event_count, self->columns);
  even_out(self->columns, bar->event_count);
  make_room_for_names(engraver, events, bar->event_count, self->columns);
  self->hash = bar->hash;
  self->least_width = self->ideal_width = self->columns[0].lead;
  for (int i = 0; i < bar->event_count; i++) {
    self->least_width += self->columns[i].least_gap;
    self->ideal_width +=
        fmax(self->columns[i].ideal_gap, self->columns[i].least_gap * BREATHING_ROOM);
  }
  return self;
}
