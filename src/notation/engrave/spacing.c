/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "notation/engrave/spacing.h"

#include "notation/engrave/chart.h"
#include "notation/engrave/headline.h"
#include "notation/engrave/heads.h"
#include "notation/engrave/signatures.h"
#include "notation/engrave/staff.h"
#include "notation/engrave/tablature.h"

#include <math.h>

/* Twice the duration takes about one and a half times the room, as in engraved music. */
#define QUARTER_GAP 4.3
#define DURATION_EXPONENT 0.58

/* Playing with no pulse takes room in proportion to its time, up to a limit for each event. */
#define FREE_GAP_PER_SECOND 11.0
#define WIDEST_FREE_GAP 11.0
#define FREE_MARGIN 0.45 /* beside a bar line that is not drawn */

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

static void make_room(const RsScoreEvent *events, RsColumn *columns, int index, RsExtent extent,
                      RsExtent before, double clearance) {
  bool freely = events->played_ms > 0;
  RsColumn *column = &columns[index];
  column->lead = MAX(column->lead, extent.left + (freely ? FREE_MARGIN : AFTER_BAR_LINE));
  column->ink_gap = MAX(column->ink_gap, extent.right + (freely ? FREE_MARGIN : BEFORE_BAR_LINE));
  /* A rest that is not drawn needs no clearance of its own. */
  if (freely && events[index].note_count == 0)
    clearance = 0;
  if (index > 0)
    column[-1].least_gap = MAX(column[-1].least_gap, before.right + clearance + extent.left);
}

static double ideal_gap(const RsScoreEvent *event) {
  if (event->played_ms)
    return fmin(FREE_GAP_PER_SECOND * event->played_ms / 1000, WIDEST_FREE_GAP);
  return QUARTER_GAP * pow((double)event->ticks / RS_TICKS_PER_QUARTER, DURATION_EXPONENT);
}

static void make_room_for_notes(const RsEngraver *engraver, const RsScoreEvent *events, int count,
                                RsColumn *columns) {
  RsExtent staff = {0};
  RsExtent frets = {0};
  for (int i = 0; i < count; i++) {
    if (engraver->style.staff || !engraver->style.tablature) {
      RsExtent extent = engraver->style.staff ? rs_staff_extent(engraver, &events[i], &columns[i])
                                              : rs_chart_extent(engraver->score, &events[i]);
      make_room(events, columns, i, extent, staff, STAFF_CLEARANCE);
      staff = extent;
    }
    if (engraver->style.tablature) {
      RsExtent extent = rs_tablature_extent(engraver, &events[i]);
      make_room(events, columns, i, extent, frets, FRET_CLEARANCE);
      frets = extent;
    }
    columns[i].ideal_gap = ideal_gap(&events[i]);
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
    g_autofree char *name = rs_event_chord_label(engraver, &events[first]);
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
  if (rs_bar_section(engraver->score, index)->freely) {
    /* The lead of the next bar is part of this gap. */
    RsColumn *last = &self->columns[bar->event_count - 1];
    last->ideal_gap = fmax(last->ideal_gap - self->columns[0].lead, FREE_MARGIN);
  } else {
    even_out(self->columns, bar->event_count);
  }
  self->columns[0].meter_width = bar->new_meter ? rs_signatures_meter_width(bar->meter) : 0;
  self->columns[0].lead += self->columns[0].meter_width;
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
